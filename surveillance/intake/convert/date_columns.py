"""Reading a whole column of dates: each distinct spelling once."""

import dataclasses
from dataclasses import dataclass
from datetime import date

import pyarrow as pa

from surveillance.core.messages import Message
from surveillance.intake import limits
from surveillance.intake.convert import missing, open_ends
from surveillance.intake.convert.dates import BadDateError, Dated, DateReader, plain
from surveillance.intake.doubts import Doubt
from surveillance.intake.formats import ReadContext
from surveillance.intake.refusal import RefusedError
from surveillance.intake.workspace import Workspace
from surveillance.methods.periods import Period
from surveillance.store import Relation, Table

_BETWEEN_PARTS = "\x1f"  # as in expressions.sql


@dataclass
class Spelling:
    spelt: str  # the cells that give the date, joined
    first_row: int
    parts: dict[str, str]  # those cells, by their columns
    day: date | None = None
    period: Period | None = None
    period_end: date | None = None
    cause: Message | None = None  # why it cannot be taken

    @property
    def date_parts(self) -> dict[str, str]:
        return {part: text for part, text in self.parts.items() if part != "period"}

    @property
    def shown(self) -> str:
        parts = self.date_parts
        if len(parts) == 1:
            return next(iter(parts.values()))
        return ", ".join(f"{part} {text}" for part, text in parts.items())

    @property
    def cause_name(self) -> str | None:
        """What stands for the cause in SQL."""
        return repr(self.cause) if self.cause else None


@dataclass
class DateColumn:
    field: str
    parts: tuple[str, ...]  # the columns of the cells that give it
    spellings: list[Spelling]  # in the order of first use
    day_first: bool | None = None  # None where no spelling depends on it
    unit: str = ""  # "week" or "month", where 202405 is known to be one
    other_numbering: Message | None = None  # why its weeks seem not to be numbered as the site's are
    meanings: Table | None = None
    doubts: list[Doubt] = dataclasses.field(default_factory=list)

    def read(self, reader: DateReader) -> None:
        """Give each spelling its day, or the cause why it has none. A missing date has neither."""
        for spelling in self.spellings:
            parts = spelling.date_parts
            if all(plain(text) in missing.IN_VALUES for text in parts.values()):
                continue
            try:
                dated = self.read_one(reader, parts)
            except BadDateError as fault:
                if not (self.field in open_ends.FIELDS and open_ends.is_open_end(spelling.shown, reader)):
                    spelling.cause = fault.cause
            else:
                spelling.day, spelling.period = dated.day, dated.period

    def read_one(self, reader: DateReader, parts: dict[str, str]) -> Dated:
        unit, text = next(iter(parts.items()))
        dated = reader.from_parts(parts) if unit == "year" else reader.read(text, self.unit or unit)
        week_of_onset = self.field == "onset_date" and dated.period == "week"
        if dated.period and self.field != "period_start" and not week_of_onset:
            raise BadDateError(Message("date_is_a_period", "is a {period}, where a day is needed", period=dated.period))
        return dated

    def keep_meanings(self, workspace: Workspace) -> None:
        """Make the table in which values.sql looks each spelling up."""
        spellings = self.spellings
        meanings = {
            "spelt": pa.array([each.spelt for each in spellings], pa.string()),
            "shown": pa.array([each.shown for each in spellings], pa.string()),
            "day": pa.array([each.day for each in spellings], pa.date32()),
            "period": pa.array([each.period for each in spellings], pa.string()),
            "period_end": pa.array([each.period_end for each in spellings], pa.date32()),
            "cause": pa.array([each.cause_name for each in spellings], pa.string()),
        }
        self.meanings = workspace.keep_from_python(pa.table(meanings), "dates")

    @property
    def has_numbered_weeks(self) -> bool:
        """Until the periods are assigned, only a label gives a spelling its period."""
        return any(spelling.period == "week" for spelling in self.spellings)

    @property
    def lacks_a_week(self) -> bool:
        """Whether it names a week that the calendar does not have."""
        return any(cause.code == "date_no_such_week" for cause in self.causes.values())

    @property
    def causes(self) -> dict[str, Message]:
        return {str(each.cause_name): each.cause for each in self.spellings if each.cause}

    @property
    def remarks(self) -> list[Message]:
        """How it was read, for the report."""
        remarks = []
        if self.day_first is True:
            remarks.append(Message("read_day_first", "day first"))
        elif self.day_first is False:
            remarks.append(Message("read_month_first", "month first"))

        good = [spelling for spelling in self.spellings if not spelling.cause]
        for period in sorted({spelling.period for spelling in good if spelling.period}):
            remarks.append(Message("read_by_period", "by {period}", period=period))
        days = [spelling.day for spelling in good if spelling.day]
        if days:
            remarks.append(Message("read_span", "{first} to {last}", first=min(days), last=max(days)))
        return remarks


def find_spellings(context: ReadContext, cells: Relation, field: str, parts: tuple[str, ...]) -> DateColumn:
    most = limits.DATE_SPELLINGS
    found = context.store.select("intake/convert/date_spellings", cells=cells, parts=parts, most=most).arrow()
    if found.num_rows > most:
        summary = Message(
            "too_many_dates", "{field} has over {most:whole} values, so they are not dates.", field=field, most=most
        )
        raise RefusedError(context.source, summary)

    spellings = []
    for row, spelt in sorted(zip(found["first_row"].to_pylist(), found["spelt"].to_pylist(), strict=True)):
        texts = spelt.split(_BETWEEN_PARTS, len(parts) - 1)
        spellings.append(Spelling(spelt, row, dict(zip(parts, texts, strict=True))))
    return DateColumn(field, parts, spellings)
