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
    target: Target
    profile: Profile
    settings: Settings
    seed: int = 0
    neighbours: int = 1  # how many runs share the machine

    @property
    def relaxed(self) -> bool:
        return self.settings.relaxes(self.profile)

    @property
    def slot(self) -> Slot:
        return self.target.name, self.profile.name, self.seed, self.relaxed

    @property
    def key(self) -> str:
        """Changes with anything that can change the solver's answer."""
        s = self.settings
        limits = [float(s.time_limit), float(s.memory_limit or 0), s.threads, float(s.gap)]
        return fingerprint([self.slot, self.target.sha256, self.profile.digest, limits])


@dataclass(frozen=True)
class Outcome:
    run: Run
    log: bytes = b""
    point: Floats | None = field(default=None, repr=False)
