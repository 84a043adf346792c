"""Columns that a monitor needs, and that are blank. Its series then empty, or its `where` keeps nothing."""

from collections.abc import Iterator
from datetime import timedelta

import pandas as pd
from scipy import special

from surveillance.core.messages import Counted, Message
from surveillance.core.problems import Problem
from surveillance.monitors.health.readers import Readers, finding
from surveillance.settings.criteria import criteria_of
from surveillance.settings.monitor import Monitor
from surveillance.store import Snapshot
from surveillance.store.arrivals import arrivals

SPANS = (1, 3, 7, 14, 28, 91)
"""The numbers of latest days that are tried."""
HISTORY_DAYS = max(SPANS) + 365
FEWEST_EARLIER = 10  # records, to know that a column used to be filled
FEWEST_LOST = 5
CHANCE = 1e-5

_AGE_BANDS = Message(
    "age_bands_remedy", "They do have an age: give the monitor age_bands, such as [0, 5, 15, 65], to group it."
)
_MAP_IT = Message(
    "blank_column_remedy", "Ask the sender for it. If it has another header, name that in the feed's map."
)


def blank_columns(snapshot: Snapshot, readers: Readers) -> list[Problem]:
    own = {*snapshot["cases"].columns(), *snapshot["counts"].columns()}
    needed = {column for monitor in readers.monitors for column in monitor.columns_needed if column in own}
    if not needed:
        return []
    # Either of these may stand in for the other.
    if needed & {"age", "age_group"}:
        needed |= {"age", "age_group"}
    columns = sorted(needed)
    tallies = snapshot.select(
        "monitors/health/filled",
        arrivals=arrivals(snapshot, columns),
        columns=columns,
        conditions=readers.conditions,
        spans=[*SPANS, HISTORY_DAYS],
    ).frame()
    return [*_gone_blank(snapshot, readers, tallies), *_never_filled(snapshot, readers, tallies)]


def _gone_blank(snapshot: Snapshot, readers: Readers, tallies: pd.DataFrame) -> Iterator[Problem]:
    lately_blank = (tallies["days"] < HISTORY_DAYS) & (tallies["filled"] < tallies["records"])
    for column in sorted(set(tallies.loc[lately_blank, "column"])):
        of_column = tallies[tallies["column"] == column]
        by_feed: dict[str, tuple[int, list[Monitor]]] = {}
        for monitor in (monitor for monitor in readers.monitors if column in monitor.columns_needed):
            for feed, days in _feeds_gone_blank(snapshot, _read_by(monitor, of_column), column).items():
                by_feed.setdefault(feed, (days, []))[1].append(monitor)

        for feed, (days, monitors) in by_feed.items():
            seen = Counted(
                "column_gone_blank",
                'The column {column} has gone blank in the feed "{feed:one_line}": '
                "most records of the last day lack it.",
                'The column {column} has gone blank in the feed "{feed:one_line}": '
                "most records of the last {count} days lack it.",
                days,
                column=column,
                feed=feed,
            )
            yield finding(
                f"blank {column} in {feed}", _brief(column), seen, _need(monitors), _MAP_IT, monitors=monitors
            )


def _feeds_gone_blank(snapshot: Snapshot, tallies: pd.DataFrame, column: str) -> dict[str, int]:
    """Each with the span in which that is plainest."""
    chances = pd.DataFrame({days: _chance_of_blanks(tallies, days) for days in SPANS})
    found = {}
    for feed, by_span in chances[(chances < CHANCE).any(axis=1)].iterrows():
        filled = tallies.loc[tallies["feed"] == feed, "filled"].sum()
        if by_span[max(SPANS)] < CHANCE or _filled_in_later(snapshot, str(feed), column) < filled / 2:
            found[str(feed)] = SPANS[by_span.argmin()]
    return found


def _chance_of_blanks(tallies: pd.DataFrame, days: int) -> "pd.Series[float]":
    """For each feed that has lost half of what it used to fill, the chance of that. Habits go by condition."""
    counts = ["records", "filled"]
    lately = tallies[tallies["days"] <= days].groupby(["feed", "condition"])[counts].sum()
    earlier = tallies[tallies["days"] > days].groupby(["feed", "condition"])[counts].sum()
    # A new feed is held to the others.
    anywhere = earlier.groupby("condition").sum().reindex(lately.index, level="condition")
    earlier = earlier.reindex(lately.index).fillna(anywhere)

    habit = earlier["filled"] / (earlier["records"] + 1)
    feeds = (
        lately.assign(usual=lately["records"] * habit, earlier=earlier["records"])[habit >= 0.5].groupby("feed").sum()
    )
    is_blank = (feeds["filled"] <= feeds["usual"] / 2) & (feeds["usual"].round() - feeds["filled"] >= FEWEST_LOST)
    feeds = feeds[is_blank & (feeds["earlier"] >= FEWEST_EARLIER)]
    chance = special.bdtr(feeds["filled"], feeds["records"].astype(int), feeds["usual"] / feeds["records"])
    return pd.Series(chance, feeds.index, float)


def _filled_in_later(snapshot: Snapshot, feed: str, column: str) -> int:
    """The cases that first came without it. A serotype is always blank in the newest, and that is no fault."""
    replaced = snapshot.store.table("cases", "replaced")
    if column not in replaced.columns():
        return 0
    since = snapshot.as_of - timedelta(HISTORY_DAYS)
    return snapshot.select(
        "monitors/health/came_blank", replaced=replaced, feed=feed, column=column, since=since
    ).count()


def _never_filled(snapshot: Snapshot, readers: Readers, tallies: pd.DataFrame) -> Iterator[Problem]:
    # Records with no area give the total alone, and a blank is what `unless` keeps.
    elsewhere = {"area", *snapshot["areas"].columns()}
    if snapshot["persons"].count():
        elsewhere |= set(snapshot["persons"].columns())
    for monitor in readers.monitors:
        filled = _read_by(monitor, tallies).groupby("column")["filled"].sum()
        vital = {*monitor.by, *(criterion.column for criterion in criteria_of(monitor.where))}
        for column in sorted(vital - elsewhere):
            source = "age" if column == "age_group" and monitor.age_bands else column
            if filled.get(column, 1) or filled.get(source, 1):
                continue
            seen = Message(
                "column_never_filled",
                'The monitor "{monitor}" needs the column {column}, which none of its last year\'s records has.',
                monitor=monitor.name,
                column=source,
            )
            remedy = _AGE_BANDS if source == "age_group" and filled["age"] else _MAP_IT
            yield finding(f"no {source} for {monitor.name}", _brief(source), seen, remedy, monitors=[monitor])


def _read_by(monitor: Monitor, tallies: pd.DataFrame) -> pd.DataFrame:
    return tallies[tallies["condition"].isin(list(filter(monitor.watches, set(tallies["condition"]))))]


def _brief(column: str) -> Message:
    return Message("brief_blank_column", "{column} is blank", column=column)


def _need(monitors: list[Monitor]) -> Message:
    # Other monitors' readers see this too, so none is named.
    return Counted("column_needed", "A monitor needs it.", "{count} monitors need it.", len(monitors))
