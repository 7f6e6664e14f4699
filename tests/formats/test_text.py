import io

import numpy as np
import pytest

from misocp_bench.formats import text


@pytest.mark.parametrize(
    "numbers", [[0.0, -0.0, 1.0, -2.5, 1 / 1024, 99_999 + 1023 / 1024, np.nan], [1.0, 1e-5, 1e16, 0.1]]
)
def test_few_lines_get_the_bytes_that_many_would(numbers, monkeypatch):
    def written():
        file = io.BytesIO()
        values = text.polars().Series(numbers, nan_to_null=True)
        text.write_columns(
            file, " rhs", text.strings(*"abcdefg"[: len(numbers)]), np.arange(len(numbers)), values
        )
        return file.getvalue()

    as_few = written()
    monkeypatch.setattr(text, "_FEW_LINES", 0)
    assert as_few == written() and as_few.count(b"\n") == len(numbers)
