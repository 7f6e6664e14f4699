"""A solver profile: a TOML file that names a built-in adapter, an outside program or a Python function."""

import difflib
import math
import re
import shutil
import sys
import sysconfig
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, ValidationInfo, field_validator, model_validator

from misocp_bench.adapters.adapter import Adapter, adapter_named
from misocp_bench.adapters.infinity import unreadable_number
from misocp_bench.adapters.patterns import checked_patterns
from misocp_bench.conic.program import ConicProgram
from misocp_bench.formats.bounds import variable_bounds
from misocp_bench.formats.format import FileLayout, Format
from misocp_bench.formats.registry import PRIMARY_FORMAT, READABLE_FORMATS, WRITABLE_FORMATS
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import PathLike, file_hash, fingerprint, shipped
from misocp_bench.support.settings_file import Strict, read_toml, validated

PROFILE_VERSION = 1
PLACEHOLDERS = ("instance", "answer", "time_limit", "gap", "threads", "seed", "memory_limit", "python")
_PLACEHOLDER = re.compile(r"\{([\w-]+)\}")
_INSTANCE_STEM, _ANSWER_STEM = "instance", "answer"
Word = Annotated[str, Field(pattern=r"^[^\x00]*$")]


class OptionFile(Strict):
    """A file that a program reads its options from. Its text may have placeholders."""

    name: Annotated[str, Field(pattern=r"^\w[\w.-]{0,99}$")]
    text: Word


class ProfileTable(Strict):
    """The keys of a profile file, checked. `docs/solvers.md` explains each."""

    name: Annotated[str, Field(pattern=r"^[^\x00-\x1f]{1,200}$")]
    description: str = ""
    adapter: str | None = None
    command: Annotated[list[Word], Field(min_length=1)] | None = None
    function: Annotated[str, Field(pattern=r"^[^\x00]+:\w+$")] | None = None
    format: str | None = None
    reads: list[str] | None = None
    cone_form: str | None = None
    integers: bool | None = None
    cones: bool = True
    maximises: bool = True
    infinity: Annotated[float, Field(ge=1e6)] | None = None
    answer_suffix: Annotated[str, Field(pattern=r"^\.\w{1,10}$")] = ".json"
    solver_version: str = ""
    files: list[Word] = Field(default_factory=list)
    environment: dict[Annotated[str, Field(pattern=r"^\w+$")], Word] = Field(default_factory=dict)
    parameters: dict[str, bool | int | float | str] = Field(default_factory=dict)
    patterns: Annotated[dict[str, str], AfterValidator(checked_patterns)] = Field(default_factory=dict)
    option_file: OptionFile | None = None

    @property
    def file_format(self) -> Format:
        """The format of the instance file that the solver gets."""
        if self.adapter:
            return WRITABLE_FORMATS[adapter_named(self.adapter).format]
        return WRITABLE_FORMATS[self.format] if self.format else PRIMARY_FORMAT

    @field_validator("format")
    @classmethod
    def _is_writable(cls, name: str | None) -> str | None:
        if name is not None and name not in WRITABLE_FORMATS:
            raise ValueError(f"the formats are {', '.join(WRITABLE_FORMATS)}")
        return name

    @field_validator("reads")
    @classmethod
    def _are_readable(cls, names: list[str] | None) -> list[str] | None:
        if not set(names or ()) <= READABLE_FORMATS.keys():
            raise ValueError(f"the formats are {', '.join(READABLE_FORMATS)}")
        return names

    @field_validator("patterns", "environment", "parameters", mode="before")
    @classmethod
    def _has_plain_values(cls, table: Any, info: ValidationInfo) -> Any:
        takes_numbers = info.field_name == "parameters"
        kinds = (str, int, float) if takes_numbers else str
        for key, value in table.items() if isinstance(table, dict) else ():
            fits = isinstance(value, kinds)
            if key in cls.model_fields and (not fits or info.field_name == "patterns"):
                raise ValueError(_misplaced(key, str(info.field_name)))
            if not fits:
                wanted = "one number, one text, true or false" if takes_numbers else "text in quotes"
                advice = "; a name with a dot needs quotes" if isinstance(value, dict) else ""
                raise ValueError(f"the value of {key} must be {wanted}{advice}")
        return table

    @field_validator("option_file", mode="before")
    @classmethod
    def _has_name_and_text(cls, table: Any) -> Any:
        if isinstance(table, dict) and table.keys() != {"name", "text"}:
            for key in sorted(table.keys() & cls.model_fields.keys() - {"name"}):
                raise ValueError(_misplaced(key, "option_file"))
            raise ValueError("it needs exactly the keys name and text")
        return table

    @model_validator(mode="after")
    def _keys_fit_together(self) -> Self:
        if sum(way is not None for way in (self.adapter, self.command, self.function)) != 1:
            raise ValueError("give exactly one of the keys adapter, command and function")
        if self.patterns and self.command is None:
            raise ValueError("patterns are for the output of a command")
        if self.option_file and self.command is None:
            raise ValueError("option_file is for a command; an adapter or a function takes parameters")
        if self.adapter is not None:
            self._check_adapter(self.adapter)
        if self.command is not None:
            if self.parameters:
                raise ValueError("parameters are for an adapter or a function; put them in command")
            _check_placeholders("command", self.command)
        if self.option_file:
            if Path(self.option_file.name).stem in (_INSTANCE_STEM, _ANSWER_STEM):
                raise ValueError(f"option_file: the name {self.option_file.name} is taken by the run's files")
            _check_placeholders("option_file", self.option_file.text.split())
        if self.cone_form is not None:
            self._check_cone_form(self.cone_form)
        return self

    def _check_adapter(self, name: str) -> None:
        if name not in adapter_names():
            raise ValueError(f"adapter = {name!r} is not one of {', '.join(adapter_names())}")
        adapter = adapter_named(name)
        if self.format not in (None, adapter.format):
            raise ValueError(f"format: the adapter {name} reads {adapter.format}")
        for unread in sorted(set(self.reads or ()) - set(adapter.reads)):
            raise ValueError(f"reads: the adapter {name} has no reader for {unread}")
        if self.integers and not adapter.integers:
            raise ValueError(f"integers: the adapter {name} has none")

    def _check_cone_form(self, form: str) -> None:
        forms = self.file_format.cone_forms
        if not forms:
            with_forms = [name for name, one in WRITABLE_FORMATS.items() if one.cone_forms]
            raise ValueError(f"cone_form is for the format {' or '.join(with_forms)}")
        if form not in forms:
            raise ValueError(f"cone_form = {form!r} is not one of {', '.join(forms)}")


def _misplaced(key: str, table: str) -> str:
    return f"the key {key} stands below [{table}], so TOML puts it in that table; move it above the first [table]"


def _check_placeholders(key: str, words: list[str]) -> None:
    """Refuses a misspelt placeholder. Other braces may belong to the program, as in an inline script."""
    used = {name for word in words for name in _PLACEHOLDER.findall(word)}
    for name in sorted(used - set(PLACEHOLDERS)):
        is_whole_word = f"{{{name}}}" in words
        if is_whole_word or difflib.get_close_matches(name, PLACEHOLDERS, cutoff=0.75):
            raise ValueError(f"{key} has {{{name}}}; the placeholders are {', '.join(PLACEHOLDERS)}")


def _filled(text: str, values: Mapping[str, object]) -> str:
    """The text with its placeholders replaced. A value that is filled in is not looked at again."""
    known = {"python": sys.executable, **values}
    return _PLACEHOLDER.sub(lambda match: str(known.get(match[1], match[0])), text)


@dataclass(frozen=True)
class Profile:
    """A loaded profile: which solver to run, and what to give it."""

    source: str  # the built-in name, or the file's full path
    folder: Path
    table: ProfileTable
    digest_on_workers: str = ""
    users_format: str = ""  # set for a run in which the solver gets a user's own file, of this format

    @property
    def name(self) -> str:
        """The solver's name in the results."""
        return self.table.name

    @property
    def adapter(self) -> Adapter | None:
        """The built-in adapter, or None for a command or a function."""
        return adapter_named(self.table.adapter) if self.table.adapter else None

    @property
    def file_format(self) -> Format:
        """The format of the instance file that the solver gets."""
        return READABLE_FORMATS[self.users_format] if self.users_format else self.table.file_format

    @property
    def reads(self) -> list[str]:
        """The formats in which the solver can be given a user's own file."""
        if self.table.reads is not None:
            return self.table.reads
        return list(self.adapter.reads) if self.adapter else [self.table.file_format.name]

    @property
    def format(self) -> str:
        """The name of `file_format`."""
        return self.file_format.name

    @property
    def cone_form(self) -> str:
        """The form in which the solver gets its cones, or "" if its format has cones of its own."""
        if self.users_format:
            return ""
        return self.table.cone_form or next(iter(self.file_format.cone_forms), "")

    @property
    def integers(self) -> bool:
        """Whether the solver takes integer variables. If not, it gets the relaxation."""
        if self.adapter and not self.adapter.integers:
            return False
        return self.table.integers is not False

    @property
    def largest_integer(self) -> float:
        """The size beyond which the solver does not search an integer's values, if it is known to have one."""
        return self.adapter.largest_integer if self.adapter else math.inf

    @property
    def infinity(self) -> float:
        """The size from which the solver takes a number in its file for infinite."""
        if self.table.infinity:
            return self.table.infinity
        return self.adapter.infinity if self.adapter else self.file_format.infinity

    @property
    def instance_name(self) -> str:
        """The name of the instance file in a run's folder."""
        return f"{_INSTANCE_STEM}.{self.format}"

    @property
    def answer_name(self) -> str:
        """The name of the file, in a run's folder, that the solver must write its answer to."""
        conventional_suffix = self.file_format.answer_suffix
        if self.table.command and conventional_suffix and "answer_suffix" not in self.table.model_fields_set:
            return _INSTANCE_STEM + conventional_suffix
        return _ANSWER_STEM + self.table.answer_suffix

    @property
    def runs_beside_instance(self) -> bool:
        """Whether the solver starts in the run's folder, where its option file is, and not in the profile's."""
        return self.table.option_file is not None

    def misfit(self, program: ConicProgram) -> str:
        """Why the solver cannot take the program, or "" if it can."""
        if program.cone_count and not self.table.cones:
            return f"the instance has {program.cone_count:,} quadratic cone(s), and the profile says cones = false"
        largest = self.largest_integer
        if math.isfinite(largest):
            bounds, _ = variable_bounds(program.with_bounds_as_rows())
            if (program.integer & ((bounds.lower > largest) | (bounds.upper < -largest))).any():
                return f"an integer must lie beyond ±{largest:,.0f}, where the solver does not search"
        return unreadable_number(program, self.infinity, squared=self.file_format.squares_cones)

    def negates(self, program: ConicProgram) -> bool:
        """Whether the program is a maximum, and the solver only minimises."""
        return program.sense == "max" and not self.table.maximises

    def as_given(self, program: ConicProgram) -> ConicProgram:
        """The program that the solver gets. One that only minimises gets minus a maximum's objective."""
        if not self.negates(program):
            return program
        return replace(
            program, sense="min", objective=0.0 - program.objective, constant=0.0 - program.constant
        )

    def layout(self, program: ConicProgram) -> FileLayout | None:
        """Where the solver's file has the program's variables, or None if they come first and in order."""
        if not self.cone_form:
            return None
        return self.file_format.cone_forms[self.cone_form].layout(program)

    def cone_slack(self, program: ConicProgram, row_tolerance: float) -> float:
        """How far outside a cone the cone form lets a point lie, if its rows hold within `row_tolerance`."""
        if not self.cone_form:
            return 0.0
        return self.file_format.cone_forms[self.cone_form].slack(program, row_tolerance)

    def file_variable_count(self, program: ConicProgram) -> int:
        """How many values, from the start of its file's variables, the solver must return."""
        layout = self.layout(program)
        return layout.variable_count if layout else program.variable_count

    def command(self, values: Mapping[str, object]) -> list[str]:
        """The outside program and its arguments, with `values` for the placeholders."""
        program, *arguments = (_filled(word, values) for word in self.table.command or [])
        if (self.folder / program).is_file():
            program = str(self.folder / program)
        elif not shutil.which(program, path=self.table.environment.get("PATH")):
            # pip puts a package's programs here, whether or not the virtual environment is active.
            program = shutil.which(program, path=sysconfig.get_path("scripts")) or program
        if self.runs_beside_instance:
            arguments = [self._with_full_path(argument) for argument in arguments]
        return [program, *arguments]

    def _with_full_path(self, argument: str) -> str:
        """An argument `FILE` or `key=FILE`, changed so that it finds a file beside the profile from anywhere."""
        if argument in self.files:
            return str(self.folder / argument)
        key, _, value = argument.partition("=")
        return f"{key}={self.folder / value}" if value in self.files else argument

    def option_text(self, values: Mapping[str, object]) -> str:
        """The text of the option file, with `values` for the placeholders; "" if there is none."""
        return _filled(self.table.option_file.text, values) if self.table.option_file else ""

    @cached_property
    def files(self) -> list[str]:
        """The files that the profile names, as it names them."""
        named = []
        for word in self.table.command or []:
            named += [word, word.partition("=")[2]]
        module = (self.table.function or "").rpartition(":")[0]
        named += [module, module.replace(".", "/") + ".py"]
        for pattern in self.table.files:
            named += [str(path.relative_to(self.folder)) for path in sorted(self.folder.glob(pattern))]
        if self.table.option_file:  # the run's own, even if a file of that name lies beside the profile
            named = [name for name in named if name != self.table.option_file.name]
        return [name for name in dict.fromkeys(named) if _is_file(self.folder / name)]

    @cached_property
    def digest(self) -> str:
        """A fingerprint that changes with the profile, the files that it names and the installed solver."""
        if self.digest_on_workers:
            return self.digest_on_workers
        # `reads` is left out, since a job's key says whether the solver got the user's file.
        identity: list[Any] = [self.table.model_dump(exclude={"description", "reads"}, exclude_defaults=True)]
        identity += [file_hash(self.folder / name) for name in self.files]
        if self.adapter:
            identity.append(self.adapter.installed_version())
        if self.table.command:
            program = shutil.which(self.command({})[0])
            if program:
                identity.append(file_hash(Path(program)))
        return fingerprint(identity)


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # an argument too long to be a path
        return False


def built_in_profiles() -> list[str]:
    """The names of the profiles that ship with the package."""
    return sorted(path.stem for path in shipped("solvers").glob("*.toml"))


@cache
def adapter_names() -> list[str]:
    """The names of the built-in profiles that have an adapter module of the same name."""
    return [name for name in built_in_profiles() if Path(__file__).with_name(f"{name}.py").exists()]


def load_profile(solver: PathLike) -> Profile:
    """Load a built-in profile by name, or a profile file by path."""
    built_in = str(solver) in built_in_profiles()
    path = shipped("solvers") / f"{solver}.toml" if built_in else Path(solver)
    if not path.exists():
        raise InputError(f"{solver}: no such profile; the built-in ones are {', '.join(built_in_profiles())}")
    table = validated(ProfileTable, {"name": path.stem} | read_toml(path, PROFILE_VERSION), str(path))
    folder = path.resolve().parent
    for pattern in table.files:
        if not pattern or Path(pattern).is_absolute() or not any(folder.glob(pattern)):
            raise InputError(f"{path}: files has {pattern!r}, which matches nothing beside the profile")
    return Profile(str(solver) if built_in else str(path.resolve()), folder, table)
