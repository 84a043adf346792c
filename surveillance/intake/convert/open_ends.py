"""How registers write "not yet" in a column of dates: a day that will never come."""

import re
from datetime import date

from surveillance.intake.convert.dates import BadDateError, DateReader, plain

FIELDS = ("follow_up_end", "death_date", "end_date")

_IN_WORDS = ("infinity", "+infinity", "inf")
_IN_NINES = re.compile(r"9{2,4}[-/.]?99[-/.]?9{2,4}")
_EXCELS_LAST_DAY = "2958465"
# The last days of SQL Server's smalldatetime, of pandas, and of Oracle's applications.
_LAST_DAYS = (date(2079, 6, 6), date(2262, 4, 11), date(4712, 12, 31))


def is_open_end(text: str, reader: DateReader) -> bool:
    """Any other date beyond the reader's years is a slip, such as 2204 for 2024."""
    text = plain(text)
    if text in _IN_WORDS or text == _EXCELS_LAST_DAY or _IN_NINES.fullmatch(text):
        return True
    if not re.search(r"\d{4}", text):  # two digits cannot say which century
        return False
    beyond = range(reader.years.stop, date.max.year + 1)
    try:
        day = DateReader(reader.week, beyond, reader.day_first).read(text).day
    except (BadDateError, OverflowError):
        return False
    ends_a_century = day.year % 100 in (99, 0) and (day.month, day.day) in ((1, 1), (12, 31))
    return day.year == date.max.year or ends_a_century or day in _LAST_DAYS
