"""Whether records are still coming in. A silent feed looks just like a quiet week."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from surveillance.core.formats import day, one_line, plural
from surveillance.settings import Settings
from surveillance.store import Store

FEWEST_GAPS = 4  # to know a feed's habit
SILENCE_WITHOUT_HABIT = 400  # days; longer than the gap in yearly counts
REPORTING_LAG = 7  # days that a record with no report date may take to arrive
SMALLEST_VOLUME = 20  # below this, a fall to a quarter can be chance
LOW_SHARE = 0.25


@dataclass(frozen=True)
class FeedHealth:
    feed: str
    kind: str
    last_record: date
    last_load: datetime | None
    conditions: tuple[str, ...]
    is_silent: bool
    problem: str | None


def feed_health(store: Store, settings: Settings, as_of: date) -> list[FeedHealth]:
    """Each feed's freshness. Only one that a monitor relies on can have a problem. Call this inside `as_known`."""
    allowed = {(feed.kind, feed.name): feed.silent_after_days for feed in settings.feeds}
    health = []
    for feed in store.rows("monitors/feed_health", as_of=as_of):
        patience = allowed.get((feed.kind, feed.feed))
        matters = patience != 0 and any(each.watches(name) for each in settings.monitors for name in feed.conditions)
        silence = _silence(feed, as_of, patience) if matters else None
        problem = silence or (_drop(feed) if matters else None)
        health.append(
            FeedHealth(
                feed.feed, feed.kind, feed.last_record, feed.last_load, tuple(feed.conditions), bool(silence), problem
            )
        )
    return health


def _silence(feed: Any, as_of: date, patience: int | None) -> str | None:
    has_habit = feed.gaps >= FEWEST_GAPS
    if patience is None:
        lag = 1 if feed.is_dated else REPORTING_LAG
        patience = 2 * feed.long_gap + lag if has_habit else SILENCE_WITHOUT_HABIT
    silent_days = (as_of - feed.last_record).days
    if silent_days <= patience:
        return None
    ago = plural(silent_days, "day")
    habit = "every day" if feed.long_gap == 1 else f"at least every {feed.long_gap} days"
    return f'No data since {day(feed.last_record)} from the feed "{one_line(feed.feed)}", {ago} ago.' + (
        f" It used to have records {habit}." if has_habit else ""
    )


def _drop(feed: Any) -> str | None:
    as_low_last_year = feed.year_ago > 0 and 2 * feed.recent >= feed.year_ago  # the end of a season
    if feed.usual < SMALLEST_VOLUME or feed.recent >= LOW_SHARE * feed.usual or as_low_last_year:
        return None
    return (
        f'The feed "{one_line(feed.feed)}" has dropped far below its habit: in the last {feed.window_days} days it '
        f"brought under a quarter of its usual {plural(feed.usual, 'record')}."
    )
