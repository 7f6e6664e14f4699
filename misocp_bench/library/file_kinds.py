"""The kinds of file that a manifest has columns for. `--help` needs them, so this file imports nothing."""

# A format that exists only to feed a solver is not among these: `run` writes it when it is needed.
FORMAT_COLUMNS = ("cbf", "mps")
FILE_KINDS = (*FORMAT_COLUMNS, "solution", "proof", "certificate")


def stored_name(instance: str, kind: str, compress: bool) -> str:
    """Return the name that `generate` gives to an instance's file of one kind, which is a format or "sol"."""
    return f"{instance}.{kind}.gz" if compress else f"{instance}.{kind}"
