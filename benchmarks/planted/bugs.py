"""The switch for the bugs that `bugs.toml` lists."""

import tomllib
from pathlib import Path
from typing import TypeVar

Value = TypeVar("Value")


def catalogue() -> dict[str, dict[str, str]]:
    """What `bugs.toml` says of each bug, by its name."""
    return tomllib.loads(Path(__file__).with_name("bugs.toml").read_text(encoding="utf-8"))


class Switch:
    """Chooses between the right and the wrong value at each place where a bug can be planted.

    `reached` collects the bugs whose wrong value differed from the right one. A bug that a run without bugs
    does not reach cannot change that run.
    """

    def __init__(self, planted: str = "") -> None:
        self.planted = planted
        self.reached: set[str] = set()

    def __call__(self, bug: str, *, right: Value, wrong: Value) -> Value:
        if right != wrong:
            self.reached.add(bug)
        return wrong if bug == self.planted else right
