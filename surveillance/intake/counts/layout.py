"""What each column of a table of counts is: a field, a stratum, a flag, or one of many columns of counts."""

from dataclasses import dataclass, field

from surveillance.core.errors import nearest
from surveillance.core.messages import Message
from surveillance.core.remedies import as_typed
from surveillance.intake.columns.headers import Columns, claim_area_of_counts, columns_seen
from surveillance.intake.counts import words
from surveillance.intake.counts.across import Across, find_across
from surveillance.intake.counts.guessing import guess_fields
from surveillance.intake.counts.spare_columns import SpareColumn, survey
from surveillance.intake.doubts import Doubt
from surveillance.intake.formats import RawTable, ReadContext
from surveillance.intake.kinds import Kind
from surveillance.intake.refusal import explained, quoted, quoted_list
from surveillance.settings.names import column_name

STRATA = ("sex", "age_group")


@dataclass(frozen=True)
class Flag:
    """A column that says why a count is blank."""

    position: int
    dash_is_zero: bool


@dataclass
class Layout:
    columns: Columns
    spare: list[SpareColumn] = field(default_factory=list)  # those that are kept as text
    strata: list[SpareColumn] = field(default_factory=list)  # of those
    across: Across | None = None
    flags: dict[int, Flag] = field(default_factory=dict)  # by the position of their counts
    doubts: list[Doubt] = field(default_factory=list)

    @property
    def kept_positions(self) -> list[int]:
        """Older stores kept a stratum such as "sexo" under that name, and people's SQL may use it."""
        renamed = [name for name in STRATA if column_name(self.columns.header_of(name)) not in ("", name)]
        return sorted([*(column.position for column in self.spare), *(self.columns.fields[name] for name in renamed)])

    def gives(self, field: str) -> bool:
        return self.columns.has(field) or bool(self.across and field in (self.across.field, "observed"))


def lay_out(context: ReadContext, raw: RawTable, columns: Columns, kind: Kind) -> Layout:
    """Changes `columns`."""
    if context.reading.across:
        _leave_to_the_headers(context, columns, context.reading.across)
    surveyed = survey(context.store, raw, columns.unclaimed())
    strata = _strata(context, columns, surveyed)
    spare = [each for each in surveyed if each.header or each.is_text or (each.values and each.position)]
    spare = [column for column in spare if column not in strata]
    columns.spent.update(column.position for column in strata)

    for name, column in guess_fields(spare, kind).items():
        if not columns.has(name) and name not in columns.named_by_flags:
            columns.fields[name] = column.position
            spare.remove(column)

    across = find_across(context, columns, spare, kind)
    if across:
        _date_by_headers(columns, across, kind)
        taken = {column.position for column in across.columns + across.totals}
        spare = [column for column in spare if column.position not in taken]

    has_areas_across = across is not None and across.field == "area"
    if (across or columns.has("observed")) and not has_areas_across:
        claim_area_of_counts(columns, kind)
        spare = [column for column in spare if column.position != columns.fields.get("area")]
    # A first column with no name holds the rows' names that R and pandas write, unless it is a cross-table's side.
    if not across or has_areas_across:
        spare = [column for column in spare if column.header or column.position]

    layout = Layout(columns, spare + strata, strata, across)
    layout.flags = _flags(context, raw, layout)
    if not context.reading.across:
        layout.doubts = _areas_beside_an_area(layout) + _unused_counts(layout)
    if across and across.field in (kind.dated_by, *kind.parts):
        layout.doubts += _unread_periods(layout, across)
    return layout


def _leave_to_the_headers(context: ReadContext, columns: Columns, across: str) -> None:
    for name in ("observed",) if across == "period" else ("observed", across):
        if columns.has(name) and name in columns.named_by_flags:
            summary = Message(
                "across_and_mapped",
                "with --across {across} the wide table gives {field}, so leave out its --map or --set.",
                across=across,
                field=name,
            )
            raise explained(context.source, summary, None)
        columns.fields.pop(name, None)
        columns.named_by_flags.add(name)


def _strata(context: ReadContext, columns: Columns, surveyed: list[SpareColumn]) -> list[SpareColumn]:
    """Those that --stratum names. A field tells rows apart already."""
    fields = {*columns.fields, *columns.constants, *STRATA}
    fields.update(column_name(columns.headers[position]) for position in columns.fields.values())
    strata = []
    for name in context.reading.stratum:
        found = [column for column in surveyed if column.is_called(name)]
        if not found and column_name(name) not in fields:
            summary = Message("stratum_absent", "--stratum: there is no column {column}.", column=quoted(name))
            detail = Message(
                "hint_and_columns",
                "{hint:one_line} {columns}",
                hint=nearest(name, columns.own_headers),
                columns=columns_seen(columns.own_headers),
            )
            raise explained(context.source, summary, detail)
        strata += [column for column in found if column not in strata]
    return strata


def _date_by_headers(columns: Columns, across: Across, kind: Kind) -> None:
    if across.field == kind.dated_by:
        for part in columns.dating:
            columns.fields.pop(part, None)
            columns.constants.pop(part, None)
        columns.dating = (across.field,)
    elif across.field == "year":
        columns.dating = ("year", *columns.dating)
    elif across.field in kind.parts:
        columns.dating = (*columns.dating, across.field)


def _flags(context: ReadContext, raw: RawTable, layout: Layout) -> dict[int, Flag]:
    flagging = {
        words.flagged_by(each.header): each.position for each in layout.spare if words.names_a_flag(each.header)
    }
    pairs = {}
    if layout.across:
        pairs = {each.position: flagging.get(words.plain(each.header)) for each in layout.across.columns}
    elif header := layout.columns.header_of("observed"):
        pairs = {layout.columns.fields["observed"]: flagging.get(words.plain(header), flagging.get(""))}

    flags = {}
    for counts, flag in pairs.items():
        if flag is not None:
            # A dash that also stands beside counts only says that there is no flag.
            beside = context.store.select("intake/counts/dash_beside_count", raw=raw.rows, observed=counts, flag=flag)
            flags[counts] = Flag(flag, dash_is_zero=not beside.value())
    return flags


def _areas_beside_an_area(layout: Layout) -> list[Doubt]:
    beside = [column for column in layout.spare if column.looks_like_areas]
    if not layout.across or layout.across.field != "area" or not beside:
        return []
    message = Message(
        "areas_across_beside_area",
        "The columns of counts were read as areas, though the column {header} looks like the area. "
        "If they are areas, pass --across area. If they are measures, undo the load and pass --map observed=COLUMN.",
        header=quoted(beside[0].header),
    )
    return [Doubt.plain(message)]


def _unread_periods(layout: Layout, across: Across) -> list[Doubt]:
    """A month that is misspelt, or in another language, would lose its cases."""
    positions = [column.position for column in across.columns]
    unread = [each for each in layout.spare if each.may_be_counts and not words.goes_with_periods(each.header)]
    if not any(min(positions) < column.position < max(positions) for column in unread):
        return []
    message = Message(
        "periods_across_unread",
        "Counts that stand among the periods were left out, as no period is called {headers}. "
        "If they are periods, write their headers like the others, and load the file again.",
        headers=quoted_list([column.name for column in unread]),
    )
    return [Doubt.plain(message)]


def _unused_counts(layout: Layout) -> list[Doubt]:
    observed = layout.columns.fields.get("observed")
    if observed is None or "observed" in layout.columns.named_by_flags:
        return []
    used = layout.columns.headers[observed]
    for column in layout.spare:
        is_a_sum = words.names_a_running_total(column.header) or words.says_total(column.header)
        if column.may_be_counts and words.names_cases(column.header) and not is_a_sum:
            message = Message(
                "counts_column_unused",
                "The counts were read from {used}, though {unused} looks like counts too. "
                "Say which with {one} or {other}.",
                used=quoted(used),
                unused=quoted(column.header),
                one=as_typed("--map", f"observed={used}"),
                other=as_typed("--map", f"observed={column.header}"),
            )
            return [Doubt.plain(message)]
    return []
