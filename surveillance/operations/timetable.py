"""When the next night is due. It follows from the nights on record, so it holds across restarts and under cron."""

from datetime import UTC, date, datetime, time, timedelta

from surveillance.settings import Settings
from surveillance.store import Store


def night_due(store: Store | None, settings: Settings) -> datetime:
    """The first time on the schedule that no night has served, in UTC. It is in the past if a night was missed.

    With no night on record, or no store to ask, the schedule counts from the start of today.
    """
    today = settings.site.today()
    served = _eve(today, settings)
    if store is not None:
        last = next(iter(store.rows("operations/last_night", carried_through=True)), None)
        if last is None:
            first_use = store.value("operations/first_use")
            served = min(served, first_use.replace(tzinfo=UTC)) if first_use else served
        elif last.as_of <= today:  # a night dated in the future must not put off all others
            # A run for an earlier date serves that date only, however lately it was started.
            served = min(last.started_at.replace(tzinfo=UTC), _eve(last.as_of + timedelta(days=1), settings))
    return settings.schedule.next_after(served, settings.site.zone)


def local(moment: datetime, settings: Settings) -> str:
    """A time in the site's zone, as in "2026-03-29 03:00 CEST". The store's times, which have no zone, are UTC."""
    return f"{moment.replace(tzinfo=moment.tzinfo or UTC).astimezone(settings.site.zone):%Y-%m-%d %H:%M %Z}"


def _eve(day: date, settings: Settings) -> datetime:
    """The last second before the day begins at the site."""
    return datetime.combine(day, time(), settings.site.zone).astimezone(UTC) - timedelta(seconds=1)
