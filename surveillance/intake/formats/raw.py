"""What every format's reader takes and gives, and the way in for those that yield Python's values."""

import logging
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import islice
from pathlib import Path

import pyarrow as pa

from surveillance.intake import limits
from surveillance.intake.headers import Wanted
from surveillance.intake.refusal import RefusedError
from surveillance.store import Store

log = logging.getLogger(__name__)

HEADER_WITHIN_ROWS = 100
_BATCH_CELLS = 1_000_000
_PROGRESS_ROWS = 500_000


@dataclass(frozen=True)
class Request:
    store: Store
    source: str  # its name, for messages
    wanted: Wanted
    folder: Path  # for unpacked and decoded copies


@dataclass
class Raw:
    """Describes intake_raw, whose columns are c0, c1... and whose rows are in the source's order."""

    headers: list[str]
    first_row: int  # the number by which the user knows the table's first row
    separator: str | None = None  # None where the format has types of its own
    counted_cells: bool = False  # the table has a last column, with the number of cells in each row
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.headers = [" ".join(header.replace("\ufeff", "").split()) for header in self.headers]
        self.headers = [re.sub(r"^Unnamed: \d+$", "", header) for header in self.headers]  # pandas's word for none


def cell_text(value: object) -> str | None:
    match value:
        case str():
            return value.replace("\0", "") or None
        case None:
            return None
        case bool():
            return str(value).lower()
        case float() | Decimal():
            if math.isnan(value):
                return None
            return str(int(value)) if -1e18 < value < 1e18 and value == int(value) else repr(float(value))
        case date():
            return str(value).removesuffix(" 00:00:00")
        case bytes():
            return value.hex()
    return str(value)


def store_rows(request: Request, width: int, rows: Iterable[Sequence[str | None]]) -> None:
    """Fill intake_raw from rows of text, each `width` long."""
    limits.check_columns(request.source, width - 1)
    if not width:
        raise RefusedError(request.source, "there are no columns.")
    request.store.run("intake/empty_raw", width=width)
    remaining, done = iter(rows), 0
    while batch := list(islice(remaining, _BATCH_CELLS // width)):
        cells = [pa.array(column, pa.string()) for column in zip(*batch, strict=True)]
        append(request, pa.table(cells, names=[f"c{index}" for index in range(width)]))
        if (done + len(batch)) // _PROGRESS_ROWS > done // _PROGRESS_ROWS:
            log.info("%s: read %s rows.", request.source, f"{done + len(batch):,}")
        done += len(batch)


def append(request: Request, batch: pa.Table) -> None:
    """Add rows of any types, in columns named c0, c1..., to intake_raw."""
    with lent(request.store, batch):
        request.store.run("intake/append_raw", types=request.store.columns("intake_batch"))


@contextmanager
def lent(store: Store, rows: pa.Table) -> Iterator[None]:
    """Meanwhile, SQL can read the rows as intake_batch."""
    store.register("intake_batch", rows)
    try:
        yield
    finally:
        store.duckdb.unregister("intake_batch")
