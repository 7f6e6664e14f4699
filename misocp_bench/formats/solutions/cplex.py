"""CPLEX's XML. Of a pool of solutions, the first is read."""

from xml.parsers import expat

from misocp_bench.formats.solutions.names import NamedValues
from misocp_bench.formats.solutions.points import without_iterate, zero_point
from misocp_bench.formats.solutions.source import Source
from misocp_bench.formats.solutions.stated import SolutionFile, Stated

_CODES = {
    "optimal": (1, 101, 102, 129, 130),
    "infeasible": (3, 103),
    "unbounded": (2, 118),
    "infeasible_or_unbounded": (4, 119),
    "inaccurate": (5, 6, 115),
    "time_limit": (11, 107, 108),
    "memory_limit": (111, 112),
    "other_limit": (10, 12, 13, 21, 22, 25, 104, 105, 106, 113, 114, 128, 131, 132),
}
_STATUSES = {str(code): status for status, codes in _CODES.items() for code in codes}
_INTEGERS_ONLY, _NONZEROS_ONLY = ("2", "4"), ("3", "4")  # values of writeLevel


def recognises(source: Source) -> bool:
    """Whether the source is to be read as CPLEX's XML."""
    return source.start.startswith("<") and "<CPLEXSolution" in source.text


def read(source: Source) -> SolutionFile:
    """The point in the program's order, and what the file states about it."""
    header, values = _parse(source)
    program, level = source.program, header.get("writeLevel")
    stated = Stated(
        status=_STATUSES.get(header.get("solutionStatusValue", ""), ""),
        native_status=header.get("solutionStatusString", ""),
        objective=source.number(header["objectiveValue"]) if "objectiveValue" in header else None,
        nodes=source.number(header["MIPNodes"]) if "MIPNodes" in header else None,
    )
    if level in _INTEGERS_ONLY and not program.integer.all():
        raise source.fault(f"writeLevel {level} leaves out the continuous variables; write it with level 1")
    point = values.point(zeros_left_out=level in _NONZEROS_ONLY)
    if point is None and level in _NONZEROS_ONLY:
        point = zero_point(program, stated)
    return without_iterate(program, point, stated)


def _parse(source: Source) -> tuple[dict[str, str], NamedValues]:
    parser, values = expat.ParserCreate(), NamedValues(source)
    headers: list[dict[str, str]] = []

    def element(tag: str, attributes: dict[str, str]) -> None:
        source.line = parser.CurrentLineNumber
        if tag == "header":
            headers.append(attributes)
        elif tag == "variable" and len(headers) <= 1:
            values.add(attributes.get("name", ""), source.number(attributes.get("value", "")))

    def refuse_doctype(*_: object) -> None:
        raise source.fault("has a DOCTYPE, which CPLEX does not write and whose entities are not expanded")

    parser.StartElementHandler, parser.StartDoctypeDeclHandler = element, refuse_doctype
    try:
        parser.Parse(source.text.lstrip(), True)
    except expat.ExpatError as error:
        source.line = error.lineno
        raise source.fault(f"not valid XML ({expat.ErrorString(error.code)})") from None
    source.line = 0
    return headers[0] if headers else {}, values
