"""When the next night is due. It follows from the runs on record, so it holds across restarts and under cron."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta

import sqlalchemy as sa

from surveillance.settings import Settings
from surveillance.store import Store
from surveillance.store.tables import IS_NIGHT, loads, runs


@dataclass(frozen=True)
class Run:
    as_of: date
    started_at: datetime
    finished_at: datetime | None
    status: str
    headline: str | None
    problems: list[str] | None


def last_run(store: Store) -> Run | None:
    """The latest that was no rehearsal, however it ended."""
    return _latest(store, ~runs.c.rehearsal)


def last_night(store: Store) -> Run | None:
    """The latest run that was carried through."""
    return _latest(store, IS_NIGHT)


def _latest(store: Store, condition: sa.ColumnElement[bool]) -> Run | None:
    columns = runs.c["as_of", "started_at", "finished_at", "status", "headline", "problems"]
    latest = sa.select(*columns).where(condition).order_by(runs.c.run_id.desc()).limit(1)
    return next(iter(store.fetch(latest, Run)), None)


def first_use(store: Store) -> datetime | None:
    """When the site was first loaded or run, in UTC."""
    first_load = store.scalar(sa.select(sa.func.min(loads.c.loaded_at)))
    first_run = store.scalar(sa.select(sa.func.min(runs.c.started_at)).where(~runs.c.rehearsal))
    return min((with_zone(moment) for moment in (first_load, first_run) if moment), default=None)


def night_due(store: Store | None, settings: Settings) -> datetime:
    """The first time on the schedule that no night has served, in UTC. It is in the past if a night was missed."""
    return next_on_schedule(_served_until(store, settings), settings)


def _served_until(store: Store | None, settings: Settings) -> datetime:
    """With no night on record, or no store to ask, the schedule counts from the start of today."""
    today = settings.site.today()
    yesterday_ended = _end_of(today - timedelta(days=1), settings)
    if store is None:
        return yesterday_ended
    night = last_night(store)
    if night is None:
        return min(yesterday_ended, first_use(store) or yesterday_ended)
    if night.as_of > today:  # a night dated in the future must not put off all others
        return yesterday_ended
    # A run for an earlier date serves that date only, however lately it was started.
    return min(with_zone(night.started_at), _end_of(night.as_of, settings))


def next_on_schedule(after: datetime, settings: Settings) -> datetime:
    return settings.schedule.next_after(after, settings.site.zone)


def with_zone(moment: datetime) -> datetime:
    """The store's times, which have no zone, are UTC."""
    return moment.replace(tzinfo=moment.tzinfo or UTC)


def site_time(moment: datetime, settings: Settings) -> str:
    """A time in the site's zone, as in "2026-03-29 03:00 CEST"."""
    return f"{with_zone(moment).astimezone(settings.site.zone):%Y-%m-%d %H:%M %Z}"


def _end_of(day: date, settings: Settings) -> datetime:
    """The day's last second at the site."""
    midnight = datetime.combine(day + timedelta(days=1), time(), settings.site.zone)
    return midnight.astimezone(UTC) - timedelta(seconds=1)
