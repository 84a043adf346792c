"""Parquet files and DataFrames."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from surveillance.core.errors import InputError
from surveillance.intake import limits
from surveillance.intake.formats.raw import Raw, Request, append, cell_text, store_rows
from surveillance.intake.refusal import damage_refused

if TYPE_CHECKING:
    import pandas as pd


def read_parquet(path: Path, request: Request) -> Raw:
    from pyarrow import parquet

    with (
        damage_refused(request.source, "Parquet file"),
        path.open("rb") as opened,
        parquet.ParquetFile(opened, page_checksum_verification=True) as file,
    ):
        groups = [file.metadata.row_group(index) for index in range(file.num_row_groups)]
        limits.check_size(request.source, sum(group.total_byte_size for group in groups), limits.FILE_BYTES)
        headers = [name for name in file.schema_arrow.names if not name.startswith("__index_level_")]
        limits.check_columns(request.source, len(headers))
        store_rows(request, len(headers), [])
        for batch in file.iter_batches(batch_size=500_000, columns=headers):
            batch.validate(full=True)
            _append(request, batch.columns)
    return Raw(headers, first_row=1)


def read_frame(frame: object, request: Request) -> Raw:
    import pandas as pd

    if isinstance(frame, pd.Series):
        frame = frame.to_frame(frame.name or "observed")
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"Records come from a path or a pandas DataFrame, not from a {type(frame).__name__}.")
    if isinstance(frame.index, pd.DatetimeIndex | pd.PeriodIndex) and frame.index.name is None:
        frame = frame.rename_axis("date")
    if named := [name for name in frame.index.names if name is not None and name not in frame.columns]:
        frame = frame.reset_index(named)
    limits.check_columns(request.source, frame.shape[1])
    store_rows(request, frame.shape[1], [])
    _append(request, [_as_arrow(column) for _, column in frame.items()])
    return Raw([str(name) for name in frame.columns], first_row=1)


def _as_arrow(column: "pd.Series[Any]") -> pa.Array:
    import pandas as pd

    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.start_time
    if isinstance(column.dtype, pd.StringDtype) or (
        column.dtype.kind in "biufM" and column.dtype != "float16" and not hasattr(column, "sparse")
    ):
        return pa.array(column, from_pandas=True)
    cells = column.astype(object)
    return pa.array(cells.where(cells.notna(), None).map(cell_text), pa.string(), from_pandas=True)


def _append(request: Request, columns: list[pa.Array]) -> None:
    append(request, pa.table(list(map(_local, columns)), names=[f"c{index}" for index in range(len(columns))]))


def _local(column: pa.Array) -> pa.Array:
    """A time as the clock in its own zone showed it, whatever the zone of this machine."""
    if not pa.types.is_timestamp(column.type) or column.type.tz is None:
        return column
    from pyarrow import compute

    return compute.local_timestamp(column)
