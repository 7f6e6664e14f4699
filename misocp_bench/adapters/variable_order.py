"""Picks the values that a request asks for from a solver's point, which has the solver's own order."""

from collections.abc import Callable, Iterable, Sequence

from misocp_bench.adapters.answer import Request

Picker = Callable[[Sequence[float]], list[float]]


class UnknownName(Exception):
    """The solver has no variable of a name that the user's file has."""


def picker(request: Request, solvers_names: Callable[[], Iterable[str]]) -> Picker:
    """A function from the solver's point to the requested one. Without names, that is its first values."""
    if not request.names:
        return lambda values: list(values[: request.variables])
    place_of = {name: place for place, name in enumerate(solvers_names())}
    places = []
    for name in request.names:
        place = place_of.get(name, place_of.get(name.replace(" ", "_")))
        if place is None and name not in request.constant_names:
            raise UnknownName(
                f"it has no variable named {name[:60]!r}, so its point cannot be checked; run without --as-written"
            )
        places.append(place)
    return lambda values: [1.0 if place is None else values[place] for place in places]
