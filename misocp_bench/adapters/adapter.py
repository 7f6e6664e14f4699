"""The whole contract of a built-in solver: a subclass of Adapter in `adapters/NAME.py`, and `solvers/NAME.toml`."""

import inspect
import os
from abc import ABC, abstractmethod
from collections.abc import Mapping
from contextlib import chdir, closing
from dataclasses import replace
from importlib import import_module, metadata
from pathlib import Path
from typing import Any, NamedTuple

from misocp_bench.adapters.answer import Answer, BadParameter, Request, Status
from misocp_bench.adapters.trace import Trace

NamedPoint = dict[str, float] | None  # a feasible point by name, in which absent names are 0
_INFINITE = 1e20
_SCRIPTED = "new", "set_parameter", "read", "show"
_SCRIPT = """from __future__ import annotations
from math import inf
from pathlib import Path

import {package}


class Solver:
    api = {package}

{methods}

here = Path(__file__).parent / {folder!r}
solver = Solver()
model = solver.new()
for name, value in {parameters!r}.items():
    solver.set_parameter(model, name, value)
solver.show(solver.read(model, str(here / "instance.{format}")), here, {witness})
"""
_WITNESS = '{n: float(v) for n, v in map(str.split, (here / "witness.sol").read_text().splitlines()[1:])}'


class Tolerances(NamedTuple):
    """As in Answer."""

    drop_threshold: float | None = None
    own_residual: float = 0.0
    own_integrality: float = 0.0


class Adapter(ABC):
    """The solver is reached only through `api`, so an adapter can be described where it is not installed.

    The bug script is the source of the methods in `_SCRIPTED`, so these use nothing of ours.
    """

    package: str  # what pip installs, and Python imports
    format: str  # of the file that it is given
    integers = True
    limits: tuple[str, str, str, str]  # its parameters for time, gap, threads and seed; "" if it has none
    errors: Mapping[int, Status] = {}  # by `error_code`; any other error is a read error or a crash
    licence_files: tuple[str, ...] = ()  # those that it seeks in the working folder
    licence_variable = ""  # the environment variable that can hold the path of its licence

    @property
    def api(self) -> Any:
        return import_module(self.package)

    def version(self) -> str:
        return self.installed_version()

    @abstractmethod
    def new(self) -> Any:
        """An empty model, or whatever else takes parameters."""

    def set_parameter(self, model: Any, name: str, value: Any) -> None:
        model.setParam(name, value)

    def get_parameter(self, model: Any, name: str) -> Any:
        """The value in force, to catch one that was clamped or rounded. None if the solver never does that."""
        return model.getParam(name)

    def read(self, model: Any, path: str) -> Any:
        model.read(path)
        return model  # or whatever else `solve` and `show` work on

    def tolerances(self, model: Any) -> Tolerances:
        return Tolerances()

    @abstractmethod
    def solve(self, model: Any, request: Request, trace: Trace) -> Answer:
        """Solves, gives the trace its progress and each incumbent, and returns what the solver says."""

    @abstractmethod
    def show(self, model: Any, here: Path, witness: NamedPoint) -> None:
        """Solves, and prints what the solver says, and what it makes of the witness."""

    def error_code(self, error: Exception) -> int | None:
        return None if (code := getattr(error, "errno", None)) is None else int(code)

    def script_files(self, program: Any) -> dict[str, str]:
        """What `show` needs in the folder `here` beside the instance, by name."""
        return {}

    def parameters(self, request: Request) -> dict[str, Any]:
        values = request.time_limit, request.gap, request.threads, request.seed
        return {name: v for name, v in zip(self.limits, values, strict=True) if name} | {**request.parameters}

    def configured(self, request: Request, typed_in: str = ".") -> Any:
        """A licence beside the profile wins over one in the folder where the command was typed."""
        folders = (os.curdir, typed_in)
        licensed = (where for where in folders for name in self.licence_files if Path(where, name).is_file())
        with chdir(next(licensed, os.curdir)):
            model = self.new()
        for name, value in self.parameters(request).items():
            try:
                self.set_parameter(model, name, value)
                taken = self.get_parameter(model, name)
                if isinstance(taken, int | float) and min(taken, _INFINITE) != min(float(value), _INFINITE):
                    raise ValueError(f"it would use {taken!r} instead")
            except Exception as error:  # each solver raises its own kinds
                if self.errors.get(self.error_code(error) or 0) == Status.UNAVAILABLE:
                    raise
                raise BadParameter(f"the solver refuses the parameter {name} = {value!r}: {error}") from None
        return model

    def run(self, request: Request, typed_in: str = ".") -> Answer:
        failure = Status.CRASH
        try:
            model, failure = self.configured(request, typed_in), Status.READ_ERROR
            model, failure = self.read(model, request.instance), Status.CRASH
            drop_threshold, own_residual, own_integrality = self.tolerances(model)
            empty = Answer(
                status=Status.TIME_LIMIT,
                native_status="killed",
                version=self.version(),
                drop_threshold=drop_threshold,
                own_residual=own_residual,
                own_integrality=own_integrality,
            )
            with closing(Trace(Path(request.instance).parent, empty)) as trace:
                answer = self.solve(model, request, trace)
        except (BadParameter, MemoryError):
            raise
        except Exception as error:
            if (code := self.error_code(error)) is None and failure == Status.CRASH:
                raise
            status, native = self.errors.get(code or 0, failure), f"error {code}" if code else ""
            return Answer(status=status, native_status=native, message=str(error), version=self.version())
        return replace(
            answer,
            trace=trace.events,
            root_bound=trace.root_bound if answer.root_bound is None else answer.root_bound,
            version=empty.version,
            drop_threshold=drop_threshold,
            own_residual=max(own_residual, answer.own_residual),
            own_integrality=own_integrality,
        )

    def installed_version(self) -> str:
        return next((found.version for found in metadata.distributions(name=self.package)), "")

    def bug_script(self, request: Request, has_witness: bool) -> str:
        methods = "\n".join(inspect.getsource(getattr(self, name)) for name in _SCRIPTED)
        parts = {"parameters": self.parameters(request), "witness": _WITNESS if has_witness else None}
        folder = Path(request.instance.removeprefix("HERE/")).parent.as_posix()
        return _SCRIPT.format(
            package=self.package, format=self.format, folder=folder, methods=methods, **parts
        )


def adapter_named(name: str) -> Adapter:
    module = import_module(f"misocp_bench.adapters.{name}")
    return next(kind for kind in Adapter.__subclasses__() if kind.__module__ == module.__name__)()
