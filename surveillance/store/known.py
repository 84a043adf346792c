"""Looking at the records as a night knew them.

A TEMP relation hides the stored one of the same name. So the views that analysts read also serve a
rehearsal, a replay, a monitor's strata and a study's filter: only what lies beneath them changes.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

from surveillance.layout import KINDS
from surveillance.settings import Settings
from surveillance.store.connection import Store
from surveillance.store.statements import identifier, literal, statement, views


def settings_tables(settings: Settings, as_of: date) -> dict[str, str]:
    """The SELECT behind each table that carries settings to the views."""
    gap_days = [condition.gap_days for condition in settings.conditions.values()]
    return {
        "site_settings": f"SELECT {literal(settings.site.week)} AS week, {literal(as_of)} AS as_of",
        "condition_settings": statement(
            "jobs/store/condition_settings", names=list(settings.conditions), gap_days=gap_days
        ),
        "calendar": statement("jobs/store/calendar", week=settings.site.week, as_of=as_of),
    }


def _define(store: Store, name: str, select: str) -> None:
    store.execute(f"CREATE OR REPLACE TEMP VIEW {identifier(name)} AS {select}")
    store.shadows[name] = select


def _shadow(store: Store, name: str, select: str, *, compute_once: bool = False) -> None:
    known = f"known_{name}"
    if compute_once:
        store.execute(f"CREATE OR REPLACE TEMP TABLE {identifier(f'_{known}')} AS {select}")
        select = f"FROM {identifier(f'_{known}')}"
    _define(store, known, select)
    _define(store, name, f"FROM {identifier(known)}")


@contextmanager
def as_known(
    store: Store, settings: Settings, as_of: date, load_id: int | None = None, run_id: int | None = None
) -> Iterator[None]:
    """Show only what was known on `as_of`; for a replay, also only what was stored by that load and before that run."""
    database = store.database

    def records(kind: str, as_of: date | None) -> str:
        return statement("jobs/store/known", database=database, kind=kind, as_of=as_of, load_id=load_id)

    try:
        for kind in KINDS:
            _shadow(store, kind, records(kind, as_of))
        _shadow(store, "alert_log", statement("jobs/store/known_log", database=database, run_id=run_id))
        _shadow(store, "recorded_conditions", statement("jobs/store/recorded"), compute_once=True)
        for table, select in settings_tables(settings, as_of).items():
            _shadow(store, table, select, compute_once=True)
        for view in views():
            if view.name == "feed_spans":
                # Fixed now, so that narrowing to one condition does not move the start of its feed.
                # A file that leaves out its zeros vouches for the quiet weeks before its next row.
                with narrowed(store, counts=records("counts", None)):
                    _shadow(store, view.name, view.select, compute_once=True)
            else:
                _define(store, view.name, view.select)
        yield
    finally:
        while store.shadows:
            store.execute(f"DROP VIEW temp.{identifier(store.shadows.popitem()[0])}")


@contextmanager
def narrowed(store: Store, **selects: str) -> Iterator[None]:
    """Inside `as_known`, redefine relations for a while, from `known_cases`, `known_calendar` and so on."""
    before = {name: store.shadows[name] for name in selects}
    try:
        for name, select in selects.items():
            _define(store, name, select)
        yield
    finally:
        for name, select in before.items():
            _define(store, name, select)
