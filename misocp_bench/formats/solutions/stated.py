"""What a solution file holds."""

from dataclasses import dataclass, field

from misocp_bench.support.arrays import Floats


@dataclass(kw_only=True)
class Stated:
    """What a file says beside its point. Nothing here is checked but its type."""

    status: str = ""  # one of our words, or empty where the file claims nothing that we know a word for
    native_status: str = ""
    message: str = ""
    version: str = ""
    objective: float | None = None
    bound: float | None = None
    root_bound: float | None = None
    seconds: float | None = None
    nodes: float | None = None
    trace: list[tuple[float, float | None, float | None]] = field(default_factory=list)
    drop_threshold: float | None = None
    own_residual: float | None = None
    own_integrality: float | None = None
    own_relative: float | None = None
    scaled_residual: float | None = None
    printed_digits: int | None = None  # of the point, where its format keeps few; no file can state this


@dataclass
class SolutionFile:
    """A file's point in the program's order, if it has one, and what else it states."""

    point: Floats | None
    stated: Stated
    is_by_position: bool = False  # whether the values had no names
