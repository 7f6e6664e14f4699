"""One run: what is to be done, and what came of it."""

from dataclasses import dataclass, field

from misocp_bench.adapters.profile import Profile
from misocp_bench.harness.settings import Settings
from misocp_bench.harness.targets import Target
from misocp_bench.support.arrays import Floats
from misocp_bench.support.files import fingerprint
from misocp_bench.verdicts.run_record import Run, Slot


@dataclass(frozen=True)
class Job:
    """One solver on one instance with one seed."""

    target: Target
    profile: Profile
    settings: Settings
    seed: int = 0
    neighbours: int = 1  # how many runs share the machine

    @property
    def relaxed(self) -> bool:
        """Whether the solver gets the instance without its integrality."""
        return self.settings.relaxes(self.profile)

    @property
    def as_written(self) -> bool:
        """Whether the solver gets the user's own file. It cannot, if the problem must be changed for it."""
        target, profile = self.target, self.profile
        is_relaxed = self.relaxed and target.integers > 0
        is_negated = target.sense == "max" and not profile.table.maximises
        is_readable = target.users_format in profile.reads
        return self.settings.as_written and is_readable and not is_relaxed and not is_negated

    @property
    def slot(self) -> Slot:
        """What tells its run from the others in a results folder."""
        return self.target.name, self.profile.name, self.seed, self.relaxed

    @property
    def key(self) -> str:
        """Changes with anything that can change the solver's answer."""
        given = self.settings
        limits = [float(given.time_limit), float(given.memory_limit or 0), given.threads, float(given.gap)]
        identity = [self.slot, self.target.sha256, self.profile.digest, limits]
        if self.as_written:  # only then, so that the keys of earlier releases still hold
            identity.append("as written")
        return fingerprint(identity)


@dataclass(frozen=True)
class Outcome:
    """A judged run, with what the solver printed and the point that it returned."""

    run: Run
    log: bytes = b""
    point: Floats | None = field(default=None, repr=False)
    waiting_seconds: float = 0.0  # for a core
