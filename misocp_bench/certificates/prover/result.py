"""What the prover returns."""

import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from misocp_bench.certificates.certificate import Certificate, write_certificate
from misocp_bench.conic.program import ConicProgram
from misocp_bench.formats.cbf import write_cbf
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import PathLike

Status = Literal["optimal", "infeasible", "unbounded", "bounds", "unknown"]


@dataclass(frozen=True, eq=False)
class ProverResult:
    """What the checker has confirmed about a program.

    The optimum lies between `lower` and `upper`, in the program's own sense. An end that is not shown is
    infinite, and so are both for the statuses `infeasible` and `unbounded`, where the checker prints none.
    `certificate` is None for the status `unknown` alone. `shortfall` says why the status is `bounds` or
    `unknown`, and is empty otherwise. `nodes` counts the relaxations that the search solved.
    """

    program: ConicProgram = field(repr=False)
    status: Status
    lower: float = -math.inf
    upper: float = math.inf
    certificate: Certificate | None = field(default=None, repr=False)
    shortfall: str = ""
    nodes: int = 0

    @property
    def settled(self) -> bool:
        """Whether the status is `optimal`, `infeasible` or `unbounded`."""
        return self.status not in ("bounds", "unknown")

    def write(self, instance: PathLike, certificate: PathLike) -> None:
        """Write the program as CBF, and its certificate. A name that ends in `.gz` is compressed.

        Raises InputError if there is no certificate, or a file cannot be written.
        """
        if self.certificate is None:
            raise InputError(f"{certificate}: there is no certificate to write. {self.shortfall}")
        write_cbf(self.program, instance)
        write_certificate(self.certificate, self.program, Path(certificate))
