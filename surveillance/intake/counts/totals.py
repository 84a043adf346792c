"""Which areas and strata are sums of others: by --total, by their names, and by arithmetic."""

from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from surveillance.core.errors import nearest
from surveillance.core.messages import Counted, Message
from surveillance.core.remedies import as_typed
from surveillance.intake.counts import words
from surveillance.intake.counts.entries import Counts
from surveillance.intake.counts.sums import find_sums
from surveillance.intake.doubts import Doubt
from surveillance.intake.refusal import explained, quoted, quoted_list
from surveillance.methods.arrays import Bools, Floats
from surveillance.settings.criteria import criteria_of
from surveillance.settings.names import column_name

BLANK = ""
_MOST_CELLS_COMPARED = 500_000
_MOST_PERIODS_COMPARED = 1_000
_MOST_AGE_GROUPS = 200
# Shares of the sum of the parts, which may be rounded or overlap a little.
_ENOUGH_ALONE = 0.9
_ENOUGH_AMONG_SEVERAL = 0.99
_TOO_MUCH_FOR_PARTS = 1.2


@dataclass
class Totals:
    """Among the values of one column."""

    column: str
    of_all: list[str] = field(default_factory=list)  # the surest first
    of_some: list[str] = field(default_factory=list)  # subtotals, which are not kept

    def __contains__(self, value: str) -> bool:
        return value in self.of_all or value in self.of_some


@dataclass(frozen=True)
class _Table:
    """The periods with the most cases, each a row, and a column for each value."""

    values: list[str]
    counts: Floats
    given: Bools

    def without(self, totals: Totals) -> "_Table":
        kept = [value not in totals for value in self.values]
        values = [value for value in self.values if value not in totals]
        return _Table(values, self.counts[:, kept], self.given[:, kept])

    def share(self, value: str, parts: list[str]) -> float:
        """Its count over theirs, in the periods that have it."""
        column = self.values.index(value)
        sums = np.nansum(self.counts[self.given[:, column]], axis=0)
        in_parts = sums[np.isin(self.values, parts)].sum()
        return float(sums[column] / in_parts) if in_parts else 1.0


def declared_totals(counts: Counts) -> dict[str, list[str]]:
    """The values that --total names, in lower case, for each column."""
    columns = [name for name in counts.series if name != "period"]
    known = {column_name(counts.header_of(name)): name for name in columns} | {name: name for name in columns}
    declared: dict[str, list[str]] = {}
    for criterion in criteria_of(counts.context.reading.total):
        if criterion.column not in known:
            summary = Message(
                "total_of_no_column",
                "--total: {column} is not the area, the condition or a stratum.{hint} "
                "If its values add up, pass {flags} too.",
                column=quoted(criterion.typed_column),
                hint=nearest(criterion.column, known),
                flags=as_typed("--stratum", criterion.typed_column),
            )
            raise explained(counts.context.source, summary, None)
        declared.setdefault(known[criterion.column], []).extend(value.lower() for value in criterion.values)
    return declared


def find_totals(counts: Counts, column: str, declared: list[str]) -> Totals:
    values = counts.select("values_of", column=column).values()
    totals = Totals(column)
    if column == "area":
        totals.of_all = [value for value in values if value == "all"]
    else:
        totals.of_all = [value for value in values if words.is_all_strata(value) or (column, value) == ("sex", "T")]

    named = [value for value in values if value.lower() in declared and value not in totals]
    _doubt_absent(counts, column, declared, values)
    if len(declared) == 1:
        totals.of_all += named
    if len(values) < 2:
        return totals

    table = _table(counts, column, values)
    has_supplied_total = column == "area" and "all" in totals
    likely = [value for value in values if words.may_be_a_total(value) and value not in (*totals.of_all, *named)]
    undecided = _by_size(table, totals, named, [] if has_supplied_total else likely)
    if has_supplied_total:  # then the areas are not added up
        _doubt_levels(counts, table, totals)
    else:
        undecided += _by_arithmetic(counts, table.without(totals), totals)
        if not totals.of_all:
            undecided += _by_earlier_loads(counts, table.without(totals), totals)
        _doubt_sums(counts, column, [value for value in values if value in undecided and value not in totals])
    if column == "age_group":
        _doubt_overlap(counts, table.without(totals))
    return totals


def _table(counts: Counts, column: str, values: list[str]) -> _Table:
    most = max(1, min(_MOST_PERIODS_COMPARED, _MOST_CELLS_COMPARED // len(values)))
    cells = counts.select("busiest_periods", column=column, most=most).arrow()
    rows = cells["rank"].to_numpy() - 1
    labels = cells["value"].combine_chunks().dictionary_encode()
    position = {value: index for index, value in enumerate(values)}
    columns = np.array([position[label] for label in labels.dictionary.to_pylist()], dtype=int)[labels.indices]

    figures = np.zeros((rows.max(initial=-1) + 1, len(values)))
    given = np.zeros(figures.shape, dtype=bool)
    figures[rows, columns] = cells["figure"].to_numpy()
    given[rows, columns] = True
    return _Table(values, figures, given)


def _by_size(table: _Table, totals: Totals, named: list[str], likely: list[str]) -> list[str]:
    """A total of all is as large as its parts. Returns the smaller ones that may be subtotals, or only be called so."""
    candidates = [value for value in named + likely if value not in totals]
    parts = [value for value in table.without(totals).values if value not in candidates]
    enough = _ENOUGH_ALONE if len(candidates) == 1 else _ENOUGH_AMONG_SEVERAL
    doubted = []
    for value in candidates:
        if parts and table.share(value, parts) >= enough:
            totals.of_all.append(value)
        elif value in named or (parts and words.says_subtotal(value)):
            totals.of_some.append(value)
        elif parts and words.says_total(value):
            doubted.append(value)
    return doubted


def _by_arithmetic(counts: Counts, table: _Table, totals: Totals) -> list[str]:
    """Returns the values that may be sums only by chance."""
    doubted, certain = [], []
    for found in find_sums(table.counts, table.given):
        value = table.values[found.column]
        if not found.is_certain:
            doubted.append(value)
            continue
        certain.append(value)
        (totals.of_all if found.of_all_others else totals.of_some).append(value)

    if certain and BLANK not in certain:
        flags = _flags_for(counts.header_of(totals.column), certain)
        note = Message(
            "totals_by_arithmetic", "Its figures show its totals. A shorter file may need {flags}.", flags=flags
        )
        counts.notes.append(note)
    return doubted


def _by_earlier_loads(counts: Counts, table: _Table, totals: Totals) -> list[str]:
    """One week is too little to show a total. But a longer file showed it, if it is the only value never stored."""
    stored, column = counts.stored, totals.column
    if not stored or len(table.values) < 3 or column not in stored.columns():
        return []
    known = counts.select("stored_values", stored=stored, column=column).values()
    new = [index for index, value in enumerate(table.values) if value not in known]
    if len(new) != 1:
        return []
    rows = table.counts[table.given[:, new[0]]]
    rows = rows[~np.isnan(rows).any(axis=1)]
    if not len(rows) or (rows.sum(axis=1) != 2 * rows[:, new[0]]).any():
        return []
    value = table.values[new[0]]
    if column == "area" and "all" in known:
        totals.of_all.append(value)
        return []
    return [value] if rows.any() else []


def _doubt_sums(counts: Counts, column: str, doubted: list[str]) -> None:
    header, named = counts.header_of(column), [value for value in doubted if value != BLANK]
    if named:
        summary = Message(
            "value_seems_a_total_summary",
            "A value of {header} looks like the sum of others, and was added to them. `surveillance loads` names it.",
            header=quoted(header),
        )
        message = Counted(
            "value_seems_a_total",
            "In {header}, {values} looks like the sum of others, but was added to them. "
            "If it is their total, load the file again with {flags}.",
            "In {header}, {values} look like sums of others, but were added to them. "
            "If they are totals, load the file again with {flags}.",
            len(named),
            header=quoted(header),
            values=quoted_list(named),
            flags=_flags_for(header, named),
        )
        counts.doubts.append(Doubt(message, summary))
    if BLANK in doubted:
        counts.doubts.append(Doubt.plain(_about_blanks(counts, column)))


def _about_blanks(counts: Counts, column: str) -> Message:
    columns = counts.shaped.columns
    advice = Message("call_blanks_total", 'write "Total" in them')
    if columns.header_of(column):
        expression = f"coalesce({columns.name_in_sql(columns.fields[column])}, 'Total')"
        advice = Message("pass_flags", "pass {flags}", flags=as_typed("--compute", f"{column}={expression}"))
    return Message(
        "blank_seems_a_total",
        "The rows with no {header} look like the sum of the others, but were added to them. "
        "If they are the total, undo the load and {advice}.",
        header=quoted(counts.header_of(column)),
        advice=advice,
    )


def _flags_for(header: str, values: list[str]) -> str:
    printable = [value if value.isprintable() else "VALUE" for value in values]
    return as_typed(*(word for value in printable for word in ("--total", f"{header}={value}")))


def _doubt_absent(counts: Counts, column: str, declared: list[str], values: list[str]) -> None:
    """A misspelt total would be added to its parts."""
    present = {value.lower() for value in values}
    for value in declared:
        if value not in present and not words.is_all_strata(value) and values:
            summary = Message(
                "total_absent",
                "--total: no row has {value} in {header}.",
                value=quoted(value),
                header=quoted(counts.header_of(column)),
            )
            hint = nearest(value, filter(str.isprintable, values))
            counts.doubts.append(Doubt(Message("with_hint", "{words}{hint}", words=summary, hint=hint), summary))


def _doubt_levels(counts: Counts, table: _Table, totals: Totals) -> None:
    if table.share("all", table.without(totals).values) * _TOO_MUCH_FOR_PARTS < 1:
        message = Message(
            "areas_exceed_total",
            "The areas add up to well over the file's total, so some may be sums of others, such as regions. "
            'The area "all" is the file\'s total. Maps and cluster tests would count cases twice: '
            "leave each sum out with {flags}.",
            flags=as_typed("--total", f"{counts.header_of('area')}=VALUE"),
        )
        counts.doubts.append(Doubt.plain(message))


def _doubt_overlap(counts: Counts, table: _Table) -> None:
    for (first, one), (second, other) in combinations(enumerate(table.values[:_MOST_AGE_GROUPS]), 2):
        if words.ages_overlap(one, other) and (table.given[:, first] & table.given[:, second]).any():
            message = Message(
                "counts_ages_overlap",
                "The age groups {one} and {other} overlap, and were added up. "
                "Undo the load, and leave one out with {flags}.",
                one=quoted(one),
                other=quoted(other),
                flags=as_typed("--unless", f"{counts.header_of('age_group')}=VALUE"),
            )
            counts.doubts.append(Doubt.plain(message))
            return
