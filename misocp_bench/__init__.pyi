from .adapters.answer import Answer, Request
from .certificates.prover import ProverResult, prove
from .conic.clarabel_form import clarabel_form
from .conic.program import ConicProgram
from .families.frictionless.published import Comparison
from .formats.cbf import read_cbf, write_cbf
from .formats.lp import read_lp
from .formats.mps import read_mps, write_mps
from .formats.operations import SolutionCheck, check, convert
from .harness.campaign import run
from .harness.solver_checks import ProfileCheck, SolverInfo, probe_solvers, try_profile
from .hunt.finding import Finding
from .hunt.from_results import shrink
from .hunt.search import HuntResult, find_bugs
from .library.certify import Certification, certify
from .library.certify_files import CertifiedFile, certify_files
from .library.generate import generate
from .library.manifest import Entry, read_manifest
from .library.pack import pack
from .library.suite import Suite, built_in_suites, load_suite
from .library.verify import verify
from .paper import reproduce
from .report.page import write_report
from .report.regressions import Change, compare
from .support.errors import CheckFailed, InputError
from .verdicts.results_table import read_results
from .verdicts.run_record import Run
from .version import __version__

__all__ = [
    "Answer",
    "Certification",
    "CertifiedFile",
    "Change",
    "CheckFailed",
    "Comparison",
    "ConicProgram",
    "Entry",
    "Finding",
    "HuntResult",
    "InputError",
    "ProfileCheck",
    "ProverResult",
    "Request",
    "Run",
    "SolutionCheck",
    "SolverInfo",
    "Suite",
    "__version__",
    "built_in_suites",
    "certify",
    "certify_files",
    "check",
    "clarabel_form",
    "compare",
    "convert",
    "find_bugs",
    "generate",
    "load_suite",
    "pack",
    "probe_solvers",
    "prove",
    "read_cbf",
    "read_lp",
    "read_manifest",
    "read_mps",
    "read_results",
    "reproduce",
    "run",
    "shrink",
    "try_profile",
    "verify",
    "write_cbf",
    "write_mps",
    "write_report",
]
