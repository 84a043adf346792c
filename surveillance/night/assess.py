"""A night's first phase: from the inbox to a draft bulletin. A step that fails is a problem, and the rest go on."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from surveillance import spark
from surveillance.alerts import Grouped, alerts_after, events_after
from surveillance.bulletin import Draft, MonitorResult, NightResults
from surveillance.core.problems import Outcome
from surveillance.monitors.health import abridged
from surveillance.night.afterwards import foreseen_problems, recalled_problems
from surveillance.night.bulletin import draft_bulletin
from surveillance.night.checking import keep_checked
from surveillance.night.context import Context
from surveillance.night.inbox import load_inbox, warnings_of_loads
from surveillance.night.lost_files import files_lost
from surveillance.night.monitoring import Found, check_feeds, check_health, nothing_found_yet, run_monitors
from surveillance.night.roster import Roster, roster_of
from surveillance.night.studies import run_studies
from surveillance.store import Relation, Snapshot, Store


@dataclass(frozen=True)
class Assessed:
    """All that there is to commit."""

    snapshot: Snapshot
    signals: Relation
    grouped: Grouped
    completed: list[MonitorResult]
    bulletin: Outcome[Draft | None]


@contextmanager
def assess(store: Store, context: Context) -> Iterator[Outcome[Assessed]]:
    """Its signals and alerts last as long as the block."""
    inbox = load_inbox(store, context)
    known = spark.as_known(context.layout, store, context.settings, context.as_of, is_writing=True)
    with known as snapshot, nothing_found_yet(store) as found:
        roster = roster_of(snapshot)
        feeds = check_feeds(snapshot, context)
        health = check_health(snapshot, context, roster.result.ready, feeds.result)
        if not (context.rehearsal or feeds.problems or health.problems):
            keep_checked(snapshot, context.layout, roster.result.ready, feeds.result, health.result)
        monitors = run_monitors(snapshot, context, roster.result.ready, feeds.result, found)
        studies = run_studies(snapshot, context)
        if not context.rehearsal:
            spark.keep_looks(snapshot, context.run_id, roster.result.ready, [ran.monitor for ran in monitors.result])
        lake = spark.lake_problems(snapshot)
        steps = (roster, inbox, lake, feeds, health, monitors, studies)
        failures = tuple(problem for step in steps for problem in step.problems)

        # These are no fault of tonight's run, but the reader must know of them.
        silent_first = sorted(feeds.result, key=lambda feed: (not feed.is_silent, feed.last_record))
        cautions = (
            *(feed.problem for feed in silent_first if feed.problem),
            *abridged(health.result),
            *inbox.result,
            *lake.result,
            *files_lost(store, context.layout),
            *warnings_of_loads(store, context),
            *foreseen_problems(context),
        )

        with _grouped(store, context, found, roster.result, monitors.result) as grouped:
            results = NightResults(
                snapshot=snapshot,
                rehearsal=context.rehearsal,
                signals=found.signals,
                changes=found.changes,
                grouped=grouped,
                monitors=roster.result.monitors,
                readers=roster.result.readers,
                completed=monitors.result,
                awaited=roster.result.awaited,
                unwatched=roster.result.unwatched,
                feeds=feeds.result,
                studies=studies.result,
                problems=(*cautions, *failures),
                recalled=recalled_problems(store, context, but_for=cautions),
            )
            bulletin = draft_bulletin(results, context)
            yield Outcome(Assessed(snapshot, found.signals, grouped, monitors.result, bulletin), failures)


@contextmanager
def _grouped(
    store: Store, context: Context, found: Found, roster: Roster, completed: list[MonitorResult]
) -> Iterator[Grouped]:
    stored_alerts = store.table("alerts")
    with (
        alerts_after(
            store,
            stored_alerts.emptied() if context.rehearsal else stored_alerts,
            found.signals,
            found.changes,
            context.as_of,
            configured=list(roster.readers),
            completed=[ran.monitor.name for ran in completed],
        ) as alerts,
        events_after(store, alerts, found.signals, context.as_of, rehearsal=context.rehearsal) as grouped,
    ):
        yield grouped
