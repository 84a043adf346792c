"""Limits far above real use, so that a wrong or runaway file is refused before it fills the machine."""

from datetime import date

from surveillance.intake.refusal import RefusedError

MIB = 2**20
GIB = 2**30

FILE_BYTES = 16 * GIB  # text and Parquet, packed or unpacked
IN_MEMORY_BYTES = 2 * GIB  # workbooks (unpacked), JSON, dBase and Access, which are read whole
PACKING_RATIO = 200  # real files pack 5 to 50 times
PACKING_RATIO_FROM = 100 * MIB
SHEET_CELLS = 100_000_000
COLUMNS = 10_000  # a wide table has one for each area
OTHER_COLUMNS = 1_000
FIELD_BYTES = 100_000
LINE_BYTES = 2_000_000
DATE_SPELLINGS = 500_000


def check_size(source: str, size: int, limit: int) -> None:
    if size > limit:
        raise RefusedError(source, f"the file is larger than the limit of {limit / GIB:g} GiB. Split it.")


def check_unpacked(source: str, packed: int, unpacked: int, limit: int) -> None:
    if unpacked > limit:
        raise RefusedError(source, f"unpacked, the file is larger than the limit of {limit / GIB:g} GiB. Split it.")
    if unpacked > max(PACKING_RATIO_FROM, PACKING_RATIO * packed):
        raise RefusedError(source, f"the file unpacks to more than the limit of {PACKING_RATIO} times its size.")


def check_columns(source: str, columns: int) -> None:
    if columns > COLUMNS:
        raise RefusedError(source, f"the file has {columns:,} columns, and the limit is {COLUMNS:,}.")


def years(field: str, *, stored: bool) -> range:
    """The years that a date may fall in. A site's are the narrower: one slip would stretch all its series."""
    if not stored:
        return range(1800, 2100)
    planned = field in ("follow_up_end", "end_date", "year")
    this_year = date.today().year  # noqa: DTZ011 - the margin is a year or more, so the zone cannot matter
    return range(1880 if field == "birth_date" else 1900, this_year + (30 if planned else 1) + 1)
