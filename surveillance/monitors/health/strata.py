"""Denominators that do not match the cases: overlapping age groups, cases in no stratum, and strata with no rate."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta

from surveillance.core.messages import Message
from surveillance.core.problems import Problem
from surveillance.intake.merge.misfits import DATES_REMEDY, FEWEST_CASES, MISFITS_REMEDY, Misfit, misfits_in
from surveillance.intake.merge.oddities import overlap_in_words
from surveillance.intake.refusal import quoted_list
from surveillance.monitors.health.readers import Readers, finding
from surveillance.monitors.pooled import rated_conditions, stratum_rates
from surveillance.monitors.records import of_conditions
from surveillance.settings.monitor import Monitor
from surveillance.store import Snapshot
from surveillance.store.strata import overlaps_in

A_YEAR = timedelta(days=365)
MOST_NAMED = 5


@dataclass(frozen=True)
class _Unrated:
    """A row of unrated.sql."""

    condition: str
    strata: list[str]


def faulty_strata(snapshot: Snapshot, readers: Readers) -> list[Problem]:
    return [*_overlaps(snapshot, readers), *_misfits(snapshot, readers), *_unrated(snapshot, readers)]


def _overlaps(snapshot: Snapshot, readers: Readers) -> Iterator[Problem]:
    monitors = [monitor for monitor in readers.monitors if monitor.uses_population or monitor.cluster_scans]
    if not monitors:
        return
    # The snapshot has left them out already.
    overlaps = overlaps_in(snapshot.store, snapshot.store.table("populations"))
    brief = Message("brief_age_groups_overlap", "age groups overlap")
    for left_out, staying in sorted({(each.left_out, each.staying) for each in overlaps}):
        yield finding(
            f"overlap of {left_out} and {staying}", brief, overlap_in_words(left_out, staying), monitors=monitors
        )


def _misfits(snapshot: Snapshot, readers: Readers) -> Iterator[Problem]:
    """Pooled rates need each case's stratum. Series by age group need only that its label is no date."""
    pooling = {monitor.name: _pooled_conditions(snapshot, readers, monitor) for monitor in readers.monitors}
    by_age = [monitor for monitor in readers.monitors if "age_group" in monitor.columns_needed]
    conditions = {condition for pooled in pooling.values() for condition in pooled}
    conditions |= {condition for monitor in by_age for condition in filter(monitor.watches, readers.conditions)}
    if not conditions:
        return

    def concerns(misfit: Misfit, monitor: Monitor) -> bool:
        if misfit.field == "date":
            return monitor in by_age and any(map(monitor.watches, misfit.conditions))
        return not pooling[monitor.name].isdisjoint(misfit.conditions)

    found = misfits_in(of_conditions(snapshot, sorted(conditions)), since=snapshot.as_of - A_YEAR)
    kinds = {
        "date": [each for each in found if each.is_date],
        "age_group": [each for each in found if each.field == "age_group" and not each.is_date],
        "sex": [each for each in found if each.field == "sex"],
    }
    for kind, misfits in kinds.items():
        if monitors := [monitor for monitor in readers.monitors if any(concerns(each, monitor) for each in misfits)]:
            brief = Message("brief_misfits", "some cases fit no stratum")
            yield finding(f"misfits by {kind}", brief, *_in_words(snapshot, kind, misfits), monitors=monitors)


def _pooled_conditions(snapshot: Snapshot, readers: Readers, monitor: Monitor) -> set[str]:
    if monitor.baseline_entry.pooled_over != "residents":
        return set()
    watched = list(filter(monitor.watches, readers.conditions))
    return set(watched) - set(rated_conditions(snapshot, monitor, watched))


def _in_words(snapshot: Snapshot, kind: str, misfits: list[Misfit]) -> list[Message]:
    if kind == "date":
        seen = Message("misfits_are_dates", "Some cases fit no stratum, because their age_group is a date.")
        remedy = DATES_REMEDY
    else:
        seen = Message("misfits_found", "By their {field}, some cases fit no stratum of the populations.", field=kind)
        remedy = MISFITS_REMEDY

    # What few cases share may be one person's, such as a date of birth in the wrong column.
    fewest = max(FEWEST_CASES, snapshot.settings.bulletin.mask_below)
    labels = sorted({each.label for each in misfits if each.label and each.cases >= fewest})
    if not labels:
        return [seen, remedy]
    return [seen, Message("misfit_labels", "It reads {labels}.", labels=quoted_list(labels, MOST_NAMED)), remedy]


def _unrated(snapshot: Snapshot, readers: Readers) -> Iterator[Problem]:
    rated = {monitor.name: rated_conditions(snapshot, monitor, readers.conditions) for monitor in readers.monitors}
    conditions = sorted({condition for each in rated.values() for condition in each})
    if not conditions:
        return
    rates = stratum_rates(snapshot, conditions, snapshot.select("monitors/health/finest_strata"))
    for unrated in snapshot.select("monitors/health/unrated", rates=rates).rows(_Unrated):
        seen = Message(
            "strata_without_rates",
            "No reference rate of {condition:one_line} is for these strata of the populations: {strata}. They take the "
            "crude rate if there is one, and otherwise their areas are not assessed. "
            "Write sex alike in both, and give the rates age groups that hold the populations' own.",
            condition=unrated.condition,
            strata=quoted_list(unrated.strata, MOST_NAMED),
        )
        brief = Message("brief_strata_without_rates", "some strata have no reference rate")
        if monitors := [each for each in readers.watching([unrated.condition]) if rated[each.name]]:
            yield finding(f"no rates of {unrated.condition}", brief, seen, monitors=monitors)
