"""The built-in adapters, described without importing their solvers."""

from dataclasses import dataclass
from importlib import metadata


@dataclass(frozen=True)
class Adapter:
    package: str
    format: str
    integers: bool = True

    def installed_version(self) -> str:
        try:
            return metadata.version(self.package)
        except metadata.PackageNotFoundError:
            return ""


ADAPTERS = {
    "scip": Adapter("pyscipopt", "mps"),
    "gurobi": Adapter("gurobipy", "mps"),
    "mosek": Adapter("mosek", "cbf"),
    "copt": Adapter("coptpy", "cbf"),
    "clarabel": Adapter("clarabel", "cbf", integers=False),
}
