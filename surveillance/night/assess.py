"""A night's first phase: from the inbox to the bulletin. A step that fails gives a problem, and the rest go on."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

from surveillance.alerts import alerts_after
from surveillance.bulletin import Editions, MonitorResult, NightResults, notice_instead, write_editions
from surveillance.core.messages import Message
from surveillance.core.problems import Outcome, Problem, attempt
from surveillance.monitors import signals_table
from surveillance.night.context import Context
from surveillance.night.inbox import load_inbox
from surveillance.night.monitoring import check_feeds, run_monitors
from surveillance.night.roster import roster_of
from surveillance.night.studies import run_studies
from surveillance.store import Relation, Store, as_known


@dataclass(frozen=True)
class Assessed:
    """All that there is to commit."""

    signals: Relation
    alerts: Relation
    completed: list[MonitorResult]
    editions: Editions


@contextmanager
def assess(store: Store, context: Context) -> Iterator[Outcome[Assessed]]:
    """Its signals and alerts last as long as the block."""
    inbox = load_inbox(store, context)
    with as_known(store, context.settings, context.as_of) as snapshot, signals_table(store) as signals:
        roster = roster_of(snapshot)
        feeds = check_feeds(snapshot, context)
        monitors = run_monitors(snapshot, context, roster.result.ready, feeds.result, signals)
        studies = run_studies(snapshot, context)
        failures = (*roster.problems, *inbox.problems, *feeds.problems, *monitors.problems, *studies.problems)

        # These are no fault of tonight's run, but the reader must know of them.
        silent_first = sorted(feeds.result, key=lambda feed: (not feed.is_silent, feed.last_record))
        cautions = (*(feed.problem for feed in silent_first if feed.problem), *inbox.result)

        stored_alerts = store.table("alerts")
        with alerts_after(
            store,
            stored_alerts.emptied() if context.rehearsal else stored_alerts,
            signals,
            context.as_of,
            configured=list(roster.result.readers),
            completed=[ran.monitor.name for ran in monitors.result],
        ) as alerts:
            results = NightResults(
                snapshot=snapshot,
                rehearsal=context.rehearsal,
                signals=signals,
                alerts=alerts,
                monitors=roster.result.monitors,
                readers=roster.result.readers,
                completed=monitors.result,
                waiting=roster.result.waiting,
                unwatched=roster.result.unwatched,
                feeds=feeds.result,
                studies=studies.result,
                problems=(*cautions, *failures),
            )
            editions = _write_bulletin(results, context)
            assessed = Assessed(signals, alerts, monitors.result, editions.result)
            yield Outcome(assessed, (*failures, *editions.problems))


def _write_bulletin(results: NightResults, context: Context) -> Outcome[Editions]:
    no_bulletin = Problem(
        Message("brief_no_bulletin", "the bulletin could not be written"),
        Message(
            "no_bulletin",
            "The night ran, but its bulletin could not be written. This is not an all-clear: "
            "`surveillance alerts --open` lists the open alerts.",
        ),
    )
    written = attempt(partial(write_editions, results, context.layout), no_bulletin, context.layout)
    if written.result:
        return written.result
    return Outcome(notice_instead(context.settings, context.as_of, written.problems[0]), written.problems)
