"""An instance: one problem on one case, in one formulation."""

from dataclasses import dataclass

from misocp_bench.families.family import Case, Family
from misocp_bench.families.registry import by_problem
from misocp_bench.support.files import fingerprint


def instance_name(case: str, problem: str, formulation: str) -> str:
    """Return `CASE_PROBLEM`, followed by `-FORMULATION` unless that is the family's default."""
    if formulation == by_problem()[problem].formulations[0]:
        return f"{case}_{problem}"
    return f"{case}_{problem}-{formulation}"


def instance_fingerprint(case_fingerprint: str, problem: str, formulation: str) -> str:
    """Return the hash that identifies an instance, whatever its name."""
    return fingerprint([case_fingerprint, problem, formulation])


@dataclass(frozen=True)
class Instance:
    """One problem on one case, in one formulation. The fields after `formulation` are labels for reports."""

    case: Case
    problem: str
    formulation: str
    suite: str = ""
    series: str = ""  # the cases of one sweep share it
    dial: str = ""
    dial_value: float | None = None
    grade: str = ""

    @property
    def name(self) -> str:
        """The name of the instance, and of its files without their endings."""
        return instance_name(self.case.name, self.problem, self.formulation)

    @property
    def family(self) -> Family:
        """The family that poses its problem."""
        return by_problem()[self.problem]

    @property
    def fingerprint(self) -> str:
        """The hash that identifies it, whatever its name."""
        return instance_fingerprint(self.case.fingerprint, self.problem, self.formulation)
