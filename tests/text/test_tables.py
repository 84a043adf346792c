import csv
import io

import numpy as np
import pytest

from surveillance.core.rows import Column, Rows
from surveillance.text.tables import as_csv


@pytest.mark.parametrize("width", [1, 3])
def test_any_text_comes_back_from_csv_as_it_was(width):
    rng = np.random.default_rng(1)
    letters = [*"ñ ,\";'", "\n", "\r"]

    def text():
        return "".join(rng.choice(letters, rng.integers(4))).lstrip("\r")  # or it would be marked as no formula

    written = [[text() for _ in range(width)] for _ in range(300)]
    columns = [Column(name, values, is_numeric=False) for name, *values in zip(*written, strict=True)]
    assert list(csv.reader(io.StringIO(as_csv(Rows(columns)), newline=""))) == written


def test_a_long_column_of_floats_is_written_as_python_writes_each():
    rng = np.random.default_rng(1)
    of_any_size = rng.normal(size=30_000) * 10.0 ** rng.integers(-20, 20, 30_000)
    edges = [0.0, -0.0, 1e-4, 1e9, 1e16, 999_999_999.5, 5e-324, float("inf"), float("-inf"), float("nan"), None]
    values = [*of_any_size.tolist(), *of_any_size.round().tolist(), *edges]
    lines = as_csv(Rows([Column("x", values, is_numeric=True)])).splitlines()
    assert lines[1:] == ['""' if value is None else str(value) for value in values]
