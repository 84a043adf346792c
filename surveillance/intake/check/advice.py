"""What to do about bad rows. Skipping them is advised only where the rows are at fault, and no flag or setting is."""

from surveillance.core.messages import Message
from surveillance.core.remedies import Remedy
from surveillance.intake.check.faults import FaultGroup, fault_groups, refusal_of_bad_rows
from surveillance.intake.check.missing_onsets import stand_ins_for_onsets
from surveillance.intake.counts import words
from surveillance.intake.counts.conflicts import mixed_measures, ways_to_tell_apart
from surveillance.intake.refusal import RefusedError, quoted
from surveillance.intake.staging import Staged
from surveillance.settings.feed import Feed

Advice = tuple[Message | None, list[Remedy]]

_FEWEST_FOR_A_PATTERN = 3
_OFF_THE_EDGE = ("not_a_first_day", "not_a_last_day")


def refusal_with_advice(staged: Staged, feed: Feed | None) -> RefusedError:
    """With no feed there is no site, and no row can be skipped."""
    stand_ins = stand_ins_for_onsets(staged)
    if stand_ins and all((group.field, group.cause) == ("onset_date", "missing") for group in fault_groups(staged)):
        words_of_advice = Message("onsets_can_fall_back", "Fill in the onsets, or let another date stand in for them.")
        return refusal_of_bad_rows(staged, words_of_advice, stand_ins)
    advice, remedies = _about_the_reading(staged) or _about_the_rows(staged, feed)
    return refusal_of_bad_rows(staged, advice, [*remedies, *stand_ins])


def _about_the_reading(staged: Staged) -> Advice | None:
    if staged.converted.wrong_setting:
        return staged.converted.wrong_setting, []
    groups = fault_groups(staged)
    causes = {group.cause for group in groups}
    if staged.shaped.layout and causes & {"conflict", "not_whole"}:
        measures = mixed_measures(staged)
        if measures:
            return measures
        if "conflict" in causes:
            return ways_to_tell_apart(staged)

    for group in groups:
        if _date_code(staged, group) == "date_has_no_year":
            return None, _ways_to_year(staged)
        if remedies := _without_totals_of_periods(staged, group):
            return Message("periods_have_totals", "These rows seem to be totals of the others."), remedies
        if group.rows >= _FEWEST_FOR_A_PATTERN and group.rows > staged.shaped.rows / 2:
            return _about_a_column(staged, group)
    return None


def _ways_to_year(staged: Staged) -> list[Remedy]:
    spare = staged.shaped.layout.spare if staged.shaped.layout else []
    mapped = [Remedy(("--map", f"year={column.name}")) for column in spare if column.looks_like_years]
    days = [column for column in spare if staged.shaped.columns.sample.holds_days(column.position)]
    when = Message("if_rows_have_dates", "If this column dates each row")
    dated = [Remedy(("--map", f"period_start={column.name}"), when) for column in days]
    return mapped or [*dated, Remedy(("--set", "year=YEAR"))]


def _without_totals_of_periods(staged: Staged, group: FaultGroup) -> list[Remedy]:
    """Each year's weeks may end with a week called Total."""
    columns = staged.shaped.columns
    if group.field != "period_start" or not words.says_total(group.value or ""):
        return []
    for part in filter(columns.header_of, columns.dating):
        for value in filter(words.says_total, columns.sample.values(columns.fields[part])):
            return [Remedy(("--unless", f"{columns.header_of(part)}={value}"))]
    return []


def _date_code(staged: Staged, group: FaultGroup) -> str | None:
    cause = staged.converted.date_causes.get(group.cause)
    return cause.code if cause else None


def _about_a_column(staged: Staged, group: FaultGroup) -> Advice | None:
    """Where most rows have one fault, it is in how they are read."""
    shaped, field = staged.shaped, group.field
    if group.cause == "conflict" and "case_id" in staged.checked.key:
        field = "case_id"
    position = shaped.columns.fields.get(field or "")
    if field is None or position is None:
        return Message("most_rows_alike", "Most rows have the same fault. Check the flags, or correct the file."), []

    header = shaped.columns.headers[position]
    if _date_code(staged, group) in _OFF_THE_EDGE:
        when = Message("if_last_days", "If the dates are the last days of their periods")
        advice = Message("most_dates_misfit", "Most dates have the same fault. Check the setting or flag named above.")
        return advice, [Remedy(("--map", f"period_end={header}", "--map", "period_start="), when)]

    advice = Message(
        "column_may_be_wrong",
        "Most rows have the same fault, so {header} may not hold {field}. "
        "Pass --map {field}=COLUMN, or correct the file.",
        header=quoted(header),
        field=field,
    )
    if field in shaped.kind.required:
        return advice, []
    return advice, [Remedy(("--map", f"{field}="), Message("to_keep_as_text", "To keep that column as text"))]


def _about_the_rows(staged: Staged, feed: Feed | None) -> Advice:
    if feed is None:
        return None, []
    if feed.replace and feed.skip_bad:
        advice = Message(
            "replace_skips_nothing",
            "Correct the file. With --replace no row can be skipped: its record would be withdrawn.",
        )
        return advice, []
    if feed.replace or not staged.good_count:
        return Message("correct_the_file", "Correct the file."), []
    return Message("correct_or_skip", "Correct the file, or pass --skip-bad to load the good rows."), []
