"""Whether 202405 is a month or a week, where its header does not say."""

import re

from surveillance.core.messages import Message, lines
from surveillance.core.remedies import Remedy
from surveillance.intake.convert.date_columns import DateColumn
from surveillance.intake.convert.dates import plain
from surveillance.intake.refusal import RefusedError, about_cell
from surveillance.settings.names import column_name

_RUN_TOGETHER = re.compile(r"((?:19|20)\d\d)([0-4]\d|5[0-3])")


def settle_unit(source: str, column: DateColumn) -> None:
    """By the period that is given; or a week if a number passes 12; or a month if the year turns after 12."""
    if column.field != "period_start" or column.parts[0] != "period_start":
        return
    spellings = [each for each in column.spellings if _RUN_TOGETHER.fullmatch(plain(each.parts["period_start"]))]
    if not spellings:
        return
    labels = {divmod(int(plain(each.parts["period_start"])), 100) for each in spellings}
    periods = {column_name(each.parts.get("period", "")) for each in spellings}
    # 200314 could also be 14 March 2020.
    could_be_days = all(1 <= year % 100 <= 12 and number <= 31 for year, number in labels)

    if periods in ({"week"}, {"month"}):
        column.unit = periods.pop()
    elif any(number > 12 for _, number in labels):
        column.unit = "" if could_be_days else "week"
    elif any((year + 1, 1) in labels for year, number in labels if number == 12):
        column.unit = "month"
    if column.unit:
        return

    units = ["week"] if any(number > 12 for _, number in labels) else ["month", "week"]
    advice = Message("period_unit_advice", "Pass --set period=month or --set period=week.")
    summary = Message("period_unit_uncertain", "its periods could be months or weeks. {advice}", advice=advice)
    cause = Message("period_month_or_week", "could be a month or a week")
    if units == ["week"]:
        cause = Message("period_week_or_day", "could be a week, or a day whose year has two digits")
    cell = about_cell(source, spellings[0].first_row, column.field, spellings[0].shown, cause)
    remedies = [Remedy(("--set", f"period={unit}")) for unit in units]
    raise RefusedError(source, summary, cell if units == ["week"] else lines(cell, advice), remedies)
