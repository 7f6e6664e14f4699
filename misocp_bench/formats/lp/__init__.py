"""The LP format of CPLEX, as Gurobi, CPLEX, SCIP, Xpress, COPT, HiGHS and Pyomo write it. We only read it."""

from misocp_bench.formats.format import Format
from misocp_bench.formats.lp.reader import read_lp

__all__ = ["FORMAT", "read_lp"]

FORMAT = Format("lp", read=read_lp, names_variables=True, has_variable_order=False, infinity=1e20)
