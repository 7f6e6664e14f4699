import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_the_wheel_gets_every_file_of_the_package():
    """The build takes each folder that has an __init__.py, and from it the files that match its patterns."""
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
    patterns = ["*.py", *settings["package-data"]["*"]]
    for top in settings["package-dir"].values():
        for path in (ROOT / top).rglob("*.*"):
            if path.suffix != ".pyc":
                assert path.with_name("__init__.py").exists(), path
                assert any(path.match(pattern) for pattern in patterns), path
