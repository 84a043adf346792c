"""Reading whole columns of dates: each distinct spelling once, in the order of day and month that the file proves."""

import calendar
import re
from dataclasses import dataclass, field, replace
from datetime import date

import pyarrow as pa

from surveillance.intake import limits, missing
from surveillance.intake.dates import BadDateError, Calendar, numeric_parts, plain
from surveillance.intake.formats.raw import lent
from surveillance.intake.refusal import RefusedError, quoted
from surveillance.methods.periods import Period
from surveillance.store import Store
from surveillance.store.statements import identifier

_BETWEEN_PARTS = "\x1f"
_ADVICE = "Pass --day-first or --month-first."


@dataclass
class Spelling:
    spelt: str  # the cells that give the date, joined
    first_row: int
    parts: dict[str, str]
    day: date | None = None
    period: Period | None = None
    period_end: date | None = None
    cause: str | None = None

    @property
    def shown(self) -> str:
        given = {part: text for part, text in self.parts.items() if part != "period"}
        return ", ".join(f"{part} {text}" if len(given) > 1 else text for part, text in given.items())


@dataclass
class DateColumn:
    name: str
    parts: tuple[str, ...]  # the columns of intake_cells that give it
    spellings: list[Spelling] = field(default_factory=list)
    day_first: bool | None = None  # None where no spelling depends on it

    @property
    def spelling_sql(self) -> str:
        return f" || chr({ord(_BETWEEN_PARTS)}) || ".join(f"intake_day({identifier(part)})" for part in self.parts)

    @property
    def remark(self) -> str:
        days = [spelling.day for spelling in self.spellings if spelling.day and not spelling.cause]
        periods = sorted({spelling.period for spelling in self.spellings if spelling.period and not spelling.cause})
        order = {True: ["day first"], False: ["month first"], None: []}[self.day_first]
        span = [f"{min(days)} to {max(days)}"] if days else []
        return ", ".join(order + [f"by {period}" for period in periods] + span)

    def survey(self, store: Store, source: str) -> None:
        found = store.arrow("intake/date_spellings", spelling=self.spelling_sql, most=limits.DATE_SPELLINGS)
        if found.num_rows > limits.DATE_SPELLINGS:
            raise RefusedError(source, f"{self.name} has over {limits.DATE_SPELLINGS:,} values, so they are not dates.")
        self.spellings = [
            Spelling(spelt, row, dict(zip(self.parts, spelt.split(_BETWEEN_PARTS, len(self.parts) - 1), strict=True)))
            for row, spelt in sorted(zip(found["first_row"].to_pylist(), found["spelt"].to_pylist(), strict=True))
        ]

    def read(self, rules: Calendar) -> None:
        rules = replace(rules, day_first=self.day_first)
        for spelling in self.spellings:
            parts = {part: text for part, text in spelling.parts.items() if part != "period"}
            if all(plain(text) in missing.IN_VALUES for text in parts.values()):
                continue
            try:
                unit, text = next(iter(parts.items()))
                dated = rules.from_parts(parts) if unit == "year" else rules.read(text, unit)
                if self.name != "period_start" and dated.period and (self.name, dated.period) != ("onset_date", "week"):
                    raise BadDateError(f"is a {dated.period}, where a day is needed")
                spelling.day, spelling.period = dated.day, dated.period
            except BadDateError as fault:
                spelling.cause = str(fault)

    def keep(self, store: Store) -> None:
        """Make the table in which the typed view looks each spelling up."""
        types = dict.fromkeys(("spelt", "shown", "period", "cause"), pa.string())
        types |= dict.fromkeys(("day", "period_end"), pa.date32())
        table = {name: pa.array([getattr(each, name) for each in self.spellings], type) for name, type in types.items()}
        with lent(store, pa.table(table)):
            store.run("intake/keep_dates", field=self.name)


@dataclass
class _Evidence:
    proofs: dict[bool, Spelling] = field(default_factory=dict)  # by whether they prove that the day is first
    doubtful: tuple[Spelling, int, int] | None = None
    year_may_be_first: Spelling | None = None
    matters: bool = False


def settle_order(source: str, columns: list[DateColumn], given: bool | None) -> None:
    """By the flag; or else by the column's own proof; or else by that of the file's other dates."""
    evidence = [_evidence(column) for column in columns]
    proven_by_file = {order for found in evidence for order in found.proofs}
    for column, found in zip(columns, evidence, strict=True):
        if not found.matters:
            continue
        orders = {given} if given is not None else set(found.proofs) or proven_by_file
        if given is None and found.year_may_be_first:
            cause = "could have its year first or last"
            raise _refusal(source, column, found.year_may_be_first, cause, f"If it is last: {_ADVICE.lower()}")
        if given is None and len(found.proofs) == 2:
            other = found.proofs[False]
            cause = f"has the day first, but {quoted(other.shown)} in row {other.first_row} has the month first"
            raise _refusal(source, column, found.proofs[True], cause, f"Correct the dates. {_ADVICE}")
        if len(orders) == 1:
            column.day_first = orders.pop()
        elif found.doubtful:
            spelling, first, second = found.doubtful
            cause = f"could be {first} {calendar.month_name[second]} or {second} {calendar.month_name[first]}"
            raise _refusal(source, column, spelling, cause, _ADVICE)


def _evidence(column: DateColumn) -> _Evidence:
    found = _Evidence()
    for spelling in column.spellings:
        for text in map(plain, spelling.parts.values()):
            if not (parts := numeric_parts(text)):
                continue
            found.matters = True
            first, second, _ = parts
            if re.fullmatch(r"\d\d-(0[1-9]|1[0-2])-([0-2]\d|3[01])", text):
                found.year_may_be_first = found.year_may_be_first or spelling
            if 1 <= min(first, second) <= 12 < max(first, second) <= 31:
                found.proofs.setdefault(first > 12, spelling)
            elif 1 <= min(first, second) < max(first, second) <= 12:
                found.doubtful = found.doubtful or (spelling, first, second)
    return found


def _refusal(source: str, column: DateColumn, spelling: Spelling, cause: str, advice: str) -> RefusedError:
    return RefusedError(
        source,
        f"the order of day and month in {column.name} is not certain. {_ADVICE}",
        f"{source}, row {spelling.first_row}, {column.name}: {quoted(spelling.shown)} {cause}.\n{advice}",
    )
