"""Where the certificate of an instance file lies: beside it, as `NAME.cert` or `NAME.cert.gz`."""

from pathlib import Path

from misocp_bench.formats.registry import PRIMARY_FORMAT, format_of, instance_stem


def certificate_beside(instance: Path) -> Path | None:
    """The certificate that lies beside a file, if the file is in the format that certificates are about."""
    if format_of(instance) is not PRIMARY_FORMAT:
        return None
    stem = instance_stem(instance.name)
    for ending in (".cert", ".cert.gz"):
        if instance.with_name(stem + ending).is_file():
            return instance.with_name(stem + ending)
    return None
