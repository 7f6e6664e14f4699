"""The process in which an adapter, or a user's Python function, solves one instance."""

import json
import os
import sys
import time
import traceback
from importlib import import_module, util
from pathlib import Path
from typing import Any

from misocp_bench.adapters.adapter import adapter_named
from misocp_bench.adapters.answer import Answer, BadParameter, Request, Status

BAD_PARAMETER = "bad parameter"


def main(kind: str, name: str, request_file: str, answer_file: str, users_folder: str) -> None:
    """Solves the request with the "adapter" or the "function" of that name, and writes the answer as JSON."""
    request = Request(**json.loads(Path(request_file).read_text()))
    try:
        claims = (
            vars(_adapter(name, request, users_folder)) if kind == "adapter" else _function(name, request)
        )
    except BadParameter as error:
        claims = {"status": Status.UNAVAILABLE, "native_status": BAD_PARAMETER, "message": str(error)}
    except MemoryError:
        claims = {"status": Status.MEMORY_LIMIT, "native_status": "MemoryError"}
    except Exception as error:
        traceback.print_exc()
        claims = {"status": Status.CRASH, "native_status": type(error).__name__, "message": str(error)}
    # Arrays and NumPy's numbers all have tolist.
    Path(answer_file).write_text(json.dumps(claims, default=lambda value: value.tolist()))


def _adapter(name: str, request: Request, users_folder: str) -> Answer:
    adapter = adapter_named(name)
    try:
        import_module(adapter.package)
    except ImportError as error:
        advice = f"install it with: pip install {adapter.pip_arguments or adapter.package}"
        return Answer(status=Status.UNAVAILABLE, native_status="not installed", message=f"{error}; {advice}")
    return adapter.run(request, users_folder)


def _function(reference: str, request: Request) -> dict[str, Any]:
    """`file.py:name` or `module:name`, looked up from the profile's folder."""
    place, _, name = reference.rpartition(":")
    sys.path.insert(0, os.path.dirname(os.path.abspath(place)) if place.endswith(".py") else os.getcwd())
    try:
        if place.endswith(".py"):
            spec = util.spec_from_file_location(Path(place).stem, place)
            assert spec is not None and spec.loader is not None
            module = sys.modules[spec.name] = util.module_from_spec(spec)
            spec.loader.exec_module(module)
        else:
            module = import_module(place)
        function = getattr(module, name)
    except (ImportError, FileNotFoundError, AttributeError) as error:
        return {"status": Status.UNAVAILABLE, "message": f"cannot load {reference}: {error}"}
    start = time.perf_counter()
    answer = function(request)
    if not isinstance(answer, Answer | dict):
        raise TypeError(f"{reference} must return an Answer or a dict, not {type(answer).__name__}")
    claims = answer if isinstance(answer, dict) else vars(answer)
    return claims | {"seconds": time.perf_counter() - start}


if __name__ == "__main__":
    main(*sys.argv[1:])
