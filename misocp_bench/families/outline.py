"""The names that a family brings. `--help` and the report need them, so this file imports nothing heavy."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True, kw_only=True)
class Outline:
    """What can be known of a family without loading its code."""

    name: str
    module: str  # the module that holds its `FAMILY`
    problems: tuple[str, ...]  # the first is the default; no two families share a problem's name
    formulations: tuple[str, ...]  # the first is the default
    # For each quantity that a sweep can vary, the end of the sentence "The dial NAME is ...".
    dials: Mapping[str, str] = field(default_factory=dict)
