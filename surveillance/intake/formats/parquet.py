"""Parquet files."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import pyarrow as pa

from surveillance.core.messages import Message
from surveillance.intake import limits
from surveillance.intake.formats.base import BinaryFormat, RawTable, ReadContext
from surveillance.intake.formats.rows import keep_batches, zones_of
from surveillance.intake.refusal import damage_refused

_BATCH_ROWS = 500_000


def read(path: Path, context: ReadContext) -> RawTable:
    from pyarrow import parquet

    with (
        damage_refused(context.source, Message("the_parquet_file", "the Parquet file")),
        path.open("rb") as opened,
        parquet.ParquetFile(opened, page_checksum_verification=True) as file,
    ):
        groups = [file.metadata.row_group(index) for index in range(file.num_row_groups)]
        limits.check_size(context.source, sum(group.total_byte_size for group in groups), limits.FILE_BYTES)
        headers = [name for name in file.schema_arrow.names if not name.startswith("__index_level_")]
        limits.check_columns(context.source, len(headers))
        batches = file.iter_batches(batch_size=_BATCH_ROWS, columns=headers)
        zones = zones_of(column.type for column in file.schema_arrow if column.name in headers)
        return RawTable(keep_batches(context, len(headers), _validated(batches)), headers, zones=zones)


def _validated(batches: Iterable[pa.RecordBatch]) -> Iterator[list[pa.Array]]:
    for batch in batches:
        batch.validate(full=True)
        yield batch.columns


FORMAT = BinaryFormat(
    title="Parquet",
    help=Message("parquet_help", "one file, not a folder"),
    suffixes=(".parquet",),
    recognises=lambda head: head.startswith(b"PAR1"),
    read=read,
)
