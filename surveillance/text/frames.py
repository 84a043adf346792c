"""What pandas and numpy hold, as plain Python values."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from surveillance.core.rows import Column, Rows


def rows_of(frame: pd.DataFrame) -> Rows:
    return Rows([_column(str(name), column) for name, column in frame.items()])


def _column(name: str, column: "pd.Series[Any]") -> Column:
    is_of_dates = pd.api.types.is_datetime64_dtype(column)
    if is_of_dates or isinstance(column.dtype, pd.StringDtype):
        # A long column has few distinct values, and each is made once. A blank's place is -1.
        places, distinct = column.factorize()
        texts = np.array([*(_dates(pd.Series(distinct)) if is_of_dates else distinct).tolist(), None], dtype=object)
        return Column(name, texts[places].tolist(), is_numeric=False)
    if column.dtype == np.float32:
        column = column.astype(str).astype(float)  # with no digits beyond its own
    values = column.to_numpy(dtype=object, copy=True)
    values[column.isna().to_numpy()] = None
    return Column(name, values.tolist(), pd.api.types.is_numeric_dtype(column))


def _dates(column: "pd.Series[Any]") -> "pd.Series[str]":
    """pandas has no type for days, so a column of midnights is one."""
    all_midnights = (column == column.dt.normalize()).all()
    texts: pd.Series[str] = column.dt.strftime("%Y-%m-%d" if all_midnights else "%Y-%m-%dT%H:%M:%S")
    return texts


def floats_as_text(values: Sequence[float | None]) -> list[str]:
    """As `str` gives each, and a blank for None. Arrow finds the same digits several times as fast."""
    floats = pa.array(values, pa.float64())
    texts = floats.cast(pa.string()).fill_null("")
    size = pc.abs(floats)
    is_whole = pc.equal(size, pc.floor(size))
    texts = pc.if_else(is_whole.fill_null(False), pc.binary_join_element_wise(texts, ".0", ""), texts)
    cells: list[str] = texts.to_numpy(zero_copy_only=False).tolist()

    # The two turn to an exponent at different sizes, and write it differently.
    is_far_from_1 = pc.or_(pc.greater_equal(size, 1e9), pc.and_(pc.less(size, 1e-4), pc.greater(size, 0)))
    for place in pc.indices_nonzero(is_far_from_1).to_pylist():
        cells[place] = str(values[place])
    return cells


def builtin(value: Any) -> Any:
    """The nearest of Python's own types. What is neither pandas's nor numpy's becomes its text."""
    match value:
        case _ if value is pd.NA or value is np.ma.masked:
            return None
        case pd.DataFrame():
            return rows_of(value)
        case np.datetime64():
            return None if np.isnat(value) else str(value).removesuffix("T00:00:00.000000")
        case np.ndarray():
            return list(value) if value.ndim else value[()]
        case np.generic():
            return value.item()
    return str(value)
