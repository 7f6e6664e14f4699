"""The command `reproduce`: the one place where a suite meets the inside of a family."""

from misocp_bench.families.frictionless.published import SHARPE_TOLERANCE, Comparison, beside_published
from misocp_bench.library.catalogue import prove_instances
from misocp_bench.library.suite import load_suite
from misocp_bench.support.progress import Progress, no_progress

__all__ = ["SHARPE_TOLERANCE", "reproduce"]


def reproduce(*, jobs: int = 1, progress: Progress = no_progress) -> list[Comparison]:
    """Prove the paper's 48 cases, `jobs` at a time, and return each one's values beside the published ones."""
    suite = load_suite("paper")
    entries = prove_instances(suite.select(problems=["P", "CNALHP"]), 0.0, jobs, progress)
    values = {name: (entry.lower, entry.relaxed_lower) for name, entry in entries.items()}
    return beside_published([instance.case for instance in suite.instances], values)
