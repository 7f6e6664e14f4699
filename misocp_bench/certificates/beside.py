"""Where the certificate of an instance file lies: beside it, as `NAME.cert` or `NAME.cert.gz`."""

import warnings
from pathlib import Path

from misocp_bench.formats.registry import PRIMARY_FORMAT, format_of, has_rare_compression, instance_stem


def certificate_beside(instance: Path) -> Path | None:
    """The certificate that lies beside a file, if the file is in the format that certificates are about."""
    if format_of(instance) is not PRIMARY_FORMAT:
        return None
    stem = instance_stem(instance.name)
    for ending in (".cert", ".cert.gz"):
        certificate = instance.with_name(stem + ending)
        if not certificate.is_file():
            continue
        if has_rare_compression(instance):
            cause = f"the checker reads only plain and gzip files, and so not {instance.name}"
            warnings.warn(f"{certificate}: passed over, since {cause}", stacklevel=1)
            return None
        return certificate
    return None
