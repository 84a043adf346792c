"""Monitors: from the records as a night knows them to signals."""

# TRANSITIONAL: these wrappers stand for what the package will export.
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import pandas as pd

from surveillance.core.messages import Message, verbatim
from surveillance.methods.periods import Period
from surveillance.monitors import assessment, records
from surveillance.monitors.assessment import Assessment
from surveillance.settings.monitor import Monitor
from surveillance.store import Relation, Snapshot, Store, Table
from surveillance.store.known import shadowed

__all__ = [
    "Assessment",
    "assess",
    "cases_in_series",
    "method_title",
    "period_of",
    "reason_message",
    "signals_table",
    "trace",
]


@contextmanager
def signals_table(store: Store) -> Iterator[Table]:
    """An empty table with the columns of `signals`, less run_id."""
    with Relation(store.connection, "SELECT * EXCLUDE (run_id) FROM signals LIMIT 0").as_table("signals") as table:
        yield table


def assess(snapshot: Snapshot, monitor: Monitor, into: Table, *, last: int | None = None) -> Assessment:
    """Add the monitor's signals to the table, all or none. The result's notes are Messages."""
    with shadowed(snapshot) as store:
        found = assessment.assess(store, monitor, snapshot.settings, snapshot.as_of, last=last)
    into.append(Relation(store.connection, "FROM monitor_signals"))
    return replace(found, notes=tuple(map(verbatim, found.notes)))


def trace(snapshot: Snapshot, monitor: Monitor, series: Sequence[tuple[str, str]], periods: int) -> pd.DataFrame:
    with shadowed(snapshot) as store:
        return assessment.trace(store, monitor, snapshot.settings, snapshot.as_of, series, periods)


def period_of(snapshot: Snapshot, monitor: Monitor) -> Period:
    with shadowed(snapshot) as store:
        return records.period_of(store, monitor)


def cases_in_series(snapshot: Snapshot, monitor: Monitor) -> Relation:
    """The snapshot's cases, each with all its own columns and the name of its series in `_series`."""
    with shadowed(snapshot) as store:
        name = "record.area" if monitor.by in ((), ("area",)) else records.series_name(store, monitor, "cases")
    return Relation(
        store.connection,
        f"SELECT record.*, coalesce(nullif({name}, 'all'), 'unknown') AS _series FROM {snapshot['cases'].reference} AS record "
        f"LEFT JOIN {snapshot['areas'].reference} AS place ON place.area = record.area",
    )


def method_title(method: str) -> str:
    """From the registry, in the current language."""
    return {"ears": "EARS", "kulldorff": "Kulldorff’s scan"}.get(method, method.capitalize())


def reason_message(reason_code: str, reason: str) -> Message:
    """Why a period was not assessed, from its signal."""
    return verbatim(reason)
