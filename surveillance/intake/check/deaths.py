"""Dates of death, in a file that also says when follow-up ended. They only add to that, so they never refuse it."""

from surveillance.core.messages import Message
from surveillance.intake.convert.date_columns import DateColumn
from surveillance.intake.convert.date_order import settle_order
from surveillance.intake.convert.dates import DateReader
from surveillance.intake.doubts import Doubt
from surveillance.intake.formats import ReadContext
from surveillance.intake.refusal import RefusedError


def spare_deaths(context: ReadContext, columns: list[DateColumn]) -> DateColumn | None:
    """The column of deaths, unless the file depends on it or a flag asks for it."""
    by_field = {column.field: column for column in columns}
    if "follow_up_end" not in by_field or "death_date" in (*context.reading.map, *context.reading.compute):
        return None
    return by_field.get("death_date")


def read_what_can_be(context: ReadContext, deaths: DateColumn, others: list[DateColumn], years: range) -> None:
    """What cannot be read is left blank, with a doubt."""
    try:
        settle_order(context.source, [*others, deaths], context.reading.day_first)
    except RefusedError as refusal:
        deaths.doubts.append(_left_blank(refusal.summary))
        return

    deaths.read(DateReader("iso", years, deaths.day_first))
    unread = [spelling for spelling in deaths.spellings if spelling.cause]
    for spelling in unread:
        spelling.cause = None
    if unread:
        cause = Message("deaths_unread", "some are not dates, the first in row {row}.", row=unread[0].first_row)
        deaths.doubts.append(_left_blank(cause))


def _left_blank(cause: Message) -> Doubt:
    message = Message(
        "deaths_left_blank",
        "Dates of death that could not be read do not end follow-up: {cause} "
        "With --map death_date= the column is kept as text.",
        cause=cause,
    )
    return Doubt.plain(message)
