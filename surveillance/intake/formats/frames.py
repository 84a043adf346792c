"""pandas DataFrames and Series."""

from typing import TYPE_CHECKING, Any

import pyarrow as pa

from surveillance.core.errors import InputError
from surveillance.core.messages import Message
from surveillance.intake import limits
from surveillance.intake.formats.base import RawTable, ReadContext
from surveillance.intake.formats.rows import cell_text, keep_batches, zones_of

if TYPE_CHECKING:
    import pandas as pd


def read(frame: object, context: ReadContext) -> RawTable:
    import pandas as pd

    if isinstance(frame, pd.Series):
        frame = frame.to_frame(frame.name or "observed")
    if not isinstance(frame, pd.DataFrame):
        raise InputError(
            Message(
                "not_a_source",
                "Records come from a path or a pandas DataFrame, not from a {type}.",
                type=type(frame).__name__,
            )
        )
    # An index is a column if it is named, or holds dates.
    if isinstance(frame.index, pd.DatetimeIndex | pd.PeriodIndex) and frame.index.name is None:
        frame = frame.rename_axis("date")
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    if named:
        frame = frame.reset_index(named)

    limits.check_columns(context.source, frame.shape[1])
    columns = [_as_arrow(column) for _, column in frame.items()]
    rows = keep_batches(context, len(columns), [columns])
    return RawTable(rows, [str(name) for name in frame.columns], zones=zones_of(column.type for column in columns))


def _as_arrow(column: "pd.Series[Any]") -> pa.Array:
    import pandas as pd

    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.start_time
    is_number_or_time = column.dtype.kind in "biufM" and column.dtype != "float16" and not hasattr(column, "sparse")
    if is_number_or_time or isinstance(column.dtype, pd.StringDtype):
        return pa.array(column, from_pandas=True)
    cells = column.astype(object)
    return pa.array(cells.where(cells.notna(), None).map(cell_text), pa.string(), from_pandas=True)
