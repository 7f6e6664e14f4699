"""Writes the files that a solver is given."""

from pathlib import Path

from misocp_bench.adapters.profile import Profile
from misocp_bench.conic.program import ConicProgram
from misocp_bench.formats.format import max_file_bytes
from misocp_bench.formats.registry import write_instance
from misocp_bench.harness.settings import Settings
from misocp_bench.support.files import read_bytes, write_atomically


def stage_solver_files(
    folder: Path,
    program: ConicProgram,
    profile: Profile,
    settings: Settings,
    seed: int,
    *,
    neighbours: int = 1,
    stored: Path | None = None,
) -> Path:
    """Write the instance as the profile's solver gets it, and any option file, into `folder`.

    `stored` is a file that already holds the program in the profile's format, and is unpacked in place of
    writing one. `neighbours` is the number of runs that share the machine. Returns the instance's path.
    """
    folder.mkdir(parents=True, exist_ok=True)
    instance = folder / profile.instance_name
    file_format = profile.file_format
    if profile.cone_form:
        file_format.cone_forms[profile.cone_form].write(profile.as_given(program), instance, ())
    elif stored and not profile.negates(program):
        instance.write_bytes(read_bytes(stored, 4 * max_file_bytes()))
    else:
        write_instance(profile.as_given(program), instance)
    if file_format.remove_sense and not profile.table.maximises and not profile.users_format:
        file_format.remove_sense(instance)

    if profile.table.option_file:
        request = settings.request(profile, str(instance), profile.file_variable_count(program), seed)
        values = settings.placeholders(request, str(folder / profile.answer_name), neighbours)
        # The solver runs in `folder`, so bare names will do, and the folder can be moved.
        values |= {"instance": profile.instance_name, "answer": profile.answer_name}
        write_atomically(folder / profile.table.option_file.name, profile.option_text(values))
    return instance
