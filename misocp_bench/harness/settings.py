"""The limits and tolerances of a campaign."""

import math
import os
import platform
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path

import psutil

from misocp_bench.adapters.answer import Request
from misocp_bench.adapters.profile import Profile
from misocp_bench.conic.checker import tolerance_named
from misocp_bench.support.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Settings:
    """What all runs of a campaign have in common."""

    time_limit: float
    memory_limit: float | None = None  # in GB of 2³⁰ bytes
    threads: int = 1
    gap: float = 1e-4
    tolerance: str = "cblib"
    relax: bool = False
    as_written: bool = False  # give a solver the user's own file, where it can take that

    def __post_init__(self) -> None:
        tolerance_named(self.tolerance)
        if not 0 < self.time_limit < 1e9:
            raise InputError(f"the time limit must be a positive number of seconds, not {self.time_limit}")
        if self.memory_limit is not None and not 0 < self.memory_limit < math.inf:
            raise InputError(f"the memory limit must be a positive number of GB, not {self.memory_limit}")
        if not 0 <= self.gap < 1:
            raise InputError(f"the gap must be at least 0 and below 1, not {self.gap}")
        if self.threads < 1:
            raise InputError(f"threads must be at least 1, not {self.threads}")

    def relaxes(self, profile: Profile) -> bool:
        """Whether this solver gets the relaxation."""
        return self.relax or not profile.integers

    def request(self, profile: Profile, instance: str, variables: int, seed: int) -> Request:
        """What the solver is asked, for an instance file with this many variables."""
        return Request(
            instance=instance,
            variables=variables,
            time_limit=self.time_limit,
            gap=self.gap,
            threads=self.threads,
            seed=seed,
            parameters=profile.table.parameters,
        )

    def placeholders(self, request: Request, answer: str, neighbours: int = 1) -> dict[str, object]:
        """The values for an outside program's command."""
        return asdict(request) | {
            "answer": answer,
            "time_limit": f"{self.time_limit:.12g}",
            "memory_limit": f"{self.memory_bytes(neighbours) / 2**30:.6g}",
        }

    def deadline(self, file_bytes: int) -> float:
        """When SIGTERM comes. Solvers do not count reading the file against their limit."""
        return 1.05 * self.time_limit + 3 + file_bytes / 5e6

    def memory_bytes(self, neighbours: int) -> float:
        """Without a limit, a solver is still stopped before it takes the machine down."""
        if self.memory_limit:
            return self.memory_limit * 2**30
        return 0.8 * psutil.virtual_memory().total / neighbours


@cache
def machine() -> str:
    """The processor, cores, memory and system, for the results."""
    listing = Path("/proc/cpuinfo")
    lines = listing.read_text().splitlines() if listing.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    memory = psutil.virtual_memory().total / 2**30
    processor = names[0] if names else platform.machine()
    return f"{processor}, {os.cpu_count()} cores, {memory:.0f} GB, {platform.system()}"
