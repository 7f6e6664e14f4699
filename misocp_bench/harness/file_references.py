"""What is known of a file that we did not generate: from a certificate beside it, or from `.solu` lists."""

import math
import warnings
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from misocp_bench.certificates.beside import certificate_beside
from misocp_bench.certificates.certificate import NotCertified, check_files
from misocp_bench.conic.optimum import UNKNOWN, Evidence, have_met
from misocp_bench.conic.program import ConicProgram
from misocp_bench.formats.solu import Line, known_from, read_solu, solu_files
from misocp_bench.support.errors import InputError
from misocp_bench.verdicts.reference import explainable
from misocp_bench.verdicts.run_record import Reference

_LISTS_NAMED = 3


class SoluLists:
    """Reads each list once, and remembers which of them named an instance."""

    def __init__(self) -> None:
        self._used: dict[Path, bool] = {}
        self._in_folder = cache(self._read_folder)

    def _read_folder(self, folder: Path) -> dict[str, list[tuple[Path, list[Line]]]]:
        by_name = defaultdict(list)
        for path in solu_files(folder):
            self._used[path] = False
            for name, lines in read_solu(path).items():
                by_name[name].append((path, lines))
        return by_name

    def lines_on(self, name: str, folders: Sequence[Path]) -> list[Line]:
        """The lines about this instance, from every list in these folders."""
        found = []
        for folder in dict.fromkeys(folder.resolve() for folder in folders):
            for path, lines in self._in_folder(folder).get(name, ()):
                self._used[path] = True
                found += lines
        return found

    def warn_of_unused(self) -> None:
        """A list that names no instance is probably spelt differently from the files."""
        unused = [str(path) for path, used in self._used.items() if not used]
        if not unused:
            return
        named = ", ".join(unused[:_LISTS_NAMED])
        if len(unused) > _LISTS_NAMED:
            named += f" and {len(unused) - _LISTS_NAMED} more"
        warnings.warn(f"{named}: no line names any of these instances", stacklevel=1)


def reference_of_file(path: Path, program: ConicProgram, lines: Sequence[Line]) -> Reference:
    """A certificate decides, unless it leaves the optimum open and the lists narrow it down."""
    listed = _listed(lines, program)
    certificate = certificate_beside(path)
    if certificate is None:
        return listed
    certified = _certified(path, certificate, program)
    if _contradict(listed, certified):
        warnings.warn(f"{lines[0].place}: contradicts {certificate}, so it is passed over", stacklevel=1)
        return certified
    if have_met(certified.reference_lower, certified.reference_upper):
        return certified
    return listed if _lies_within(listed, certified) else certified


def _listed(lines: Sequence[Line], program: ConicProgram) -> Reference:
    known = known_from(lines, program.sense)
    nothing = known_from((), program.sense)
    if program.is_tightened:  # a list is about the file, whose points our program may just miss
        known = known._replace(attained=nothing.attained, feasible=False)
    if known == nothing:
        return Reference(*UNKNOWN, Evidence.NONE)
    if program.sense == "max":
        lower, upper = known.attained, known.unbeatable
    else:
        lower, upper = known.unbeatable, known.attained
    return Reference(
        lower.value, upper.value, Evidence.LISTED, lower.rounding, upper.rounding, known.feasible
    )


def _certified(path: Path, certificate: Path, program: ConicProgram) -> Reference:
    try:
        shown = check_files(path, certificate)
    except NotCertified as error:
        advice = "remove it, or make a new one with `misocp-bench certify`"
        raise InputError(f"{certificate}: no certificate of {path.name}: {error}; {advice}") from None
    best = math.inf if program.sense == "max" else -math.inf
    if shown.status == "unbounded":
        return Reference(best, best, Evidence.PROVED)
    if shown.status == "infeasible":
        return Reference(-best, -best, Evidence.PROVED)
    return Reference(shown.lower, shown.upper, Evidence.PROVED)


def _contradict(listed: Reference, certified: Reference) -> bool:
    lowest = listed.reference_lower - listed.rounding_lower - explainable(listed.reference_lower)
    highest = listed.reference_upper + listed.rounding_upper + explainable(listed.reference_upper)
    return lowest > certified.reference_upper or highest < certified.reference_lower


def _lies_within(listed: Reference, certified: Reference) -> bool:
    """Whether the list loses nothing that the certificate shows, but for its own rounding."""
    lower, upper = certified.reference_lower, certified.reference_upper
    lower_is_kept = listed.reference_lower >= lower - listed.rounding_lower - explainable(lower)
    upper_is_kept = listed.reference_upper <= upper + listed.rounding_upper + explainable(upper)
    return lower_is_kept and upper_is_kept
