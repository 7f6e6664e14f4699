"""The whole contract of a built-in solver: a subclass of Adapter in `adapters/NAME.py`, and `solvers/NAME.toml`."""

import inspect
import math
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
from misocp_bench.adapters.variable_order import UnknownName

NamedPoint = dict[str, float] | None  # a feasible point by name, in which absent names are 0
_INFINITE = 1e20
_SCRIPTED_METHODS = "new", "set_parameter", "read", "show"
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
{witness}
solver.show(solver.read(model, str(here / "instance.{format}")), here, witness)
"""
_READ_WITNESS = """lines = (here / "witness.sol").read_text().splitlines()[1:]
witness = {name: float(value) for name, value in map(str.split, lines)}"""


class Tolerances(NamedTuple):
    """What a solver's own tolerances allow. The fields mean what they do in Answer."""

    drop_threshold: float | None = None
    own_residual: float = 0.0
    own_integrality: float = 0.0
    own_relative: float = 0.0
    scaled_residual: float = 0.0


class Adapter(ABC):
    """The solver is reached only through `api`, so an adapter can be described where it is not installed.

    The bug script is the source of the methods in `_SCRIPTED_METHODS`, so these use nothing of ours.
    """

    package: str  # what Python imports, and as a rule what pip installs
    pip_arguments = ""  # what installs it, if not the name of the package
    format: str  # of the file that it is given
    reads: tuple[
        str, ...
    ] = ()  # the formats that the solver's own reader takes, for a user's file as written
    integers = True
    infinity = _INFINITE  # by its manual, a number of this size is infinite
    largest_integer = math.inf  # it keeps every integer variable within ± this
    limits: tuple[str, str, str, str]  # its parameters for time, gap, threads and seed; "" if it has none
    errors: Mapping[int, Status] = {}  # by `error_code`; any other error is a read error or a crash
    advice: Mapping[int, str] = {}  # by `error_code`, what follows the solver's message
    licence_files: tuple[str, ...] = ()  # those that it seeks in the working folder
    licence_variable = ""  # the environment variable that can hold the path of its licence

    @property
    def api(self) -> Any:
        """The solver's module."""
        return import_module(self.package)

    def version(self) -> str:
        """The solver's version, for the results."""
        return self.installed_version()

    @abstractmethod
    def new(self) -> Any:
        """An empty model, or whatever else takes parameters."""

    def set_parameter(self, model: Any, name: str, value: Any) -> None:
        """Sets a parameter by the solver's own name for it, or raises."""
        model.setParam(name, value)

    def get_parameter(self, model: Any, name: str) -> Any:
        """The value in force, to catch one that was clamped or rounded. None if the solver never does that."""
        return model.getParam(name)

    def read(self, model: Any, path: str) -> Any:
        """Reads the instance file, and returns what `solve` and `show` work on."""
        model.read(path)
        return model

    def check_out_licence(self, model: Any) -> None:  # noqa: B027
        """Takes the licence now, if the solver would otherwise do so within the solve, and so be timed."""

    def tolerances(self, model: Any) -> Tolerances:
        """What the solver's tolerances allow, at the model's settings."""
        return Tolerances()

    @abstractmethod
    def solve(self, model: Any, request: Request, trace: Trace) -> Answer:
        """Solves, gives the trace its progress and each incumbent, and returns what the solver says."""

    @abstractmethod
    def show(self, model: Any, here: Path, witness: NamedPoint) -> None:
        """Solves, and prints what the solver says, and what it makes of the witness."""

    def error_code(self, error: Exception) -> int | None:
        """The solver's own number for an error, or None if the error is not the solver's."""
        code = getattr(error, "errno", None)
        return None if code is None else int(code)

    def script_files(self, program: Any) -> dict[str, str]:
        """What `show` needs in the folder `here` beside the instance, by name."""
        return {}

    def parameters(self, request: Request) -> dict[str, Any]:
        """The request's limits under the solver's names for them, and then the profile's parameters."""
        values = request.time_limit, request.gap, request.threads, request.seed
        limits = {name: value for name, value in zip(self.limits, values, strict=True) if name}
        return limits | dict(request.parameters)

    def configured(self, request: Request, users_folder: str = ".") -> Any:
        """A new model with all parameters set. Raises BadParameter if the solver refuses or changes one."""
        with chdir(self._licence_folder(users_folder)):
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

    def _licence_folder(self, users_folder: str) -> str:
        """A licence beside the profile wins over one in the folder where the user typed the command."""
        for folder in (os.curdir, users_folder):
            if any(Path(folder, name).is_file() for name in self.licence_files):
                return folder
        return os.curdir

    def run(self, request: Request, users_folder: str = ".") -> Answer:
        """Configures, reads and solves. An error of the solver's own becomes the answer's status."""
        failure = Status.CRASH  # what an error means at the present step
        try:
            model = self.configured(request, users_folder)
            failure = Status.READ_ERROR
            model = self.read(model, request.instance)
            failure = Status.CRASH
            return self._solve_with_trace(model, request)
        except (BadParameter, MemoryError):
            raise
        except UnknownName as error:
            return Answer(status=Status.UNAVAILABLE, message=str(error), version=self.version())
        except Exception as error:
            code = self.error_code(error)
            if code is None and failure == Status.CRASH:
                raise
            return Answer(
                status=self.errors.get(code or 0, failure),
                native_status=f"error {code}" if code else "",
                message=f"{error}{self.advice.get(code or 0, '')}",
                version=self.version(),
            )

    def _solve_with_trace(self, model: Any, request: Request) -> Answer:
        folder = Path(request.instance).parent
        waiting = Answer(status=Status.UNAVAILABLE, message="it was killed while it waited for a licence")
        with closing(Trace(folder, waiting)):
            self.check_out_licence(model)
        tolerances = self.tolerances(model)
        if_killed = Answer(
            status=Status.TIME_LIMIT, native_status="killed", version=self.version(), **tolerances._asdict()
        )
        with closing(Trace(folder, if_killed)) as trace:
            answer = self.solve(model, request, trace)
        scaled_residual = max(tolerances.scaled_residual, answer.scaled_residual)
        return replace(
            answer,
            trace=trace.events,
            root_bound=trace.root_bound if answer.root_bound is None else answer.root_bound,
            version=if_killed.version,
            **tolerances._replace(scaled_residual=scaled_residual)._asdict(),
        )

    def installed_version(self) -> str:
        """The version of the package, found without importing it; "" if it is not installed."""
        return next((found.version for found in metadata.distributions(name=self.package)), "")

    def bug_script(self, request: Request, has_witness: bool) -> str:
        """A script that repeats a solve with the solver alone. `request.instance` is relative to the script."""
        return _SCRIPT.format(
            package=self.package,
            format=self.format,
            folder=Path(request.instance).parent.as_posix(),
            methods="\n".join(inspect.getsource(getattr(self, name)) for name in _SCRIPTED_METHODS),
            parameters=self.parameters(request),
            witness=_READ_WITNESS if has_witness else "witness = None",
        )


def adapter_named(name: str) -> Adapter:
    """A new instance of the adapter in the module `adapters/NAME.py`."""
    module = import_module(f"misocp_bench.adapters.{name}")
    return next(kind for kind in Adapter.__subclasses__() if kind.__module__ == module.__name__)()
