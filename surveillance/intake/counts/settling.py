"""From checked counts to rows that add up: none is negative, a running total, or the sum of other rows."""

from dataclasses import replace

from surveillance.core.messages import Counted, Message
from surveillance.intake.counts.entries import Counts
from surveillance.intake.counts.running_totals import absorb_corrections, doubt_running_totals, take_differences
from surveillance.intake.counts.totals import Totals, declared_totals, find_totals
from surveillance.intake.doubts import Doubt
from surveillance.intake.refusal import quoted, quoted_list
from surveillance.intake.staging import Staged
from surveillance.store import Relation, Table


def settle(staged: Staged, implied: dict[str, object], stored: Table | None = None) -> Counts:
    """`implied` gives the columns that the source lacks. `stored` is the site's counts, if there is a site."""
    context, shaped = staged.context, staged.shaped
    reading = context.reading
    columns = [*shaped.record_columns, *implied]
    counts = Counts(context, shaped, staged.good_entries(implied), columns, shaped.strata, stored)
    if reading.add_up:
        counts.take(counts.select("added_up", over=()))
    _doubt_repeats(staged, counts)

    if reading.cumulative and counts.is_dated:
        take_differences(counts)
    elif reading.cumulative is None and counts.is_dated:
        doubt_running_totals(counts)

    # Totals are found first, since a correction may be taken from other periods of a total than of its parts.
    declared = declared_totals(counts)
    if "condition" in declared:
        counts.take(counts.select("without_conditions", conditions=declared["condition"]))
    areas = find_totals(counts, "area", declared.get("area", [])) if "area" in shaped.fields else Totals("area")
    strata = [find_totals(counts, name, declared.get(name, [])) for name in counts.strata]
    absorb_corrections(counts)

    _name_the_total(counts, areas)
    if strata:
        _keep_the_finest_strata(counts, strata)
    return counts


def without_strata(counts: Counts) -> Relation:
    """One row for each condition, area and period."""
    if not counts.strata:
        return counts.select("settled")
    of_the_store = ["stratified_by", "is_remainder"]
    fields = counts.shaped.columns.fields.values()
    copies = [name for name, position in counts.shaped.other_positions.items() if position in fields]
    added_up = counts.select("added_up", over=[*counts.strata, *copies, *of_the_store])
    if added_up.count() < counts.rows.count():
        return added_up
    return replace(counts, columns=[name for name in counts.columns if name not in of_the_store]).select("settled")


def _doubt_repeats(staged: Staged, counts: Counts) -> None:
    """Two clinics may well report the same figure."""
    if not staged.checked.tally.repeats:
        return
    repeats = counts.select(
        "repeats_with_cases", values=staged.converted.values, shared_keys=staged.checked.shared_keys
    )
    if count := repeats.value():
        message = Counted(
            "counts_repeated",
            "{count:whole} row repeats another exactly, and was counted once. "
            "If each row is a report of its own, load the file again with --add-up.",
            "{count:whole} rows repeat others exactly, and were counted once. "
            "If each row is a report of its own, load the file again with --add-up.",
            count,
        )
        counts.doubts.append(Doubt.plain(message))


def _name_the_total(counts: Counts, areas: Totals) -> None:
    counts.total_areas = [area for area in areas.of_all + areas.of_some if area != "all"]
    if counts.total_areas:
        counts.take(counts.select("with_total_area", areas=areas))
        _note(counts, areas)


def _keep_the_finest_strata(counts: Counts, strata: list[Totals]) -> None:
    """What a total holds beyond them is kept as a remainder, so that a period's rows add up to it."""
    namesakes = {name: _namesakes(counts, name, strata) for name in counts.strata}
    marked = counts.select("marked_strata", strata=strata, namesakes=namesakes)
    adding = ("stratified_by", "is_remainder")
    counts.has_total_strata = any(each.of_all or namesakes[each.column] for each in strata)
    for totals in strata:
        _note(counts, totals)
    if not counts.has_total_strata:
        counts.take(marked, adding=adding)
        return

    keep = counts.context.workspace.keep
    if any(len(each.of_all) + bool(namesakes[each.column]) > 1 for each in strata):
        marked = counts.select("distinct_totals", marked=marked)
    marked = keep(marked, "marked")
    periods = keep(counts.select("totals_and_parts", marked=marked), "periods")
    counts.take(counts.select("with_remainders", marked=marked, periods=periods), adding=adding)
    if excesses := counts.select("excesses", periods=periods).value():
        message = Counted(
            "strata_exceed_total",
            "{count:whole} total is less than the sum of its strata, so it was kept without them. "
            "If a stratum is the sum of others, name it with --total COLUMN=VALUE.",
            "{count:whole} totals are less than the sum of their strata, so they were kept without them. "
            "If a stratum is the sum of others, name it with --total COLUMN=VALUE.",
            excesses,
        )
        counts.doubts.append(Doubt.plain(message))


def _namesakes(counts: Counts, column: str, strata: list[Totals]) -> list[str]:
    """The conditions whose total stands among their subtypes under their own name: RSV, RSV-A, RSV-B."""
    if "condition" not in counts.columns or column in ("sex", "age_group"):
        return []
    return counts.select("namesakes", column=column, strata=strata).values()


def _note(counts: Counts, totals: Totals) -> None:
    header = quoted(counts.header_of(totals.column))
    named = [value for value in totals.of_all if (totals.column, value) != ("area", "all")]
    if named:
        counts.notes.append(
            Message(
                "read_as_total", "In {header}, read as the total: {values}.", header=header, values=quoted_list(named)
            )
        )
    if totals.of_some:
        counts.notes.append(
            Message(
                "subtotals_passed_over",
                "In {header}, passed over as sums of others: {values}.",
                header=header,
                values=quoted_list(totals.of_some),
            )
        )
