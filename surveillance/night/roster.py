"""Which monitors a night has, and which of them can run."""

from dataclasses import dataclass, replace

from surveillance.alerts import monitors_with_open_alerts
from surveillance.core.errors import SettingError, nearest
from surveillance.core.messages import Message
from surveillance.core.problems import Outcome, Problem
from surveillance.settings import Settings, condition_key
from surveillance.settings.monitor import Monitor
from surveillance.settings.site import Mistake
from surveillance.store import Snapshot, Store
from surveillance.store.runs import monitor_as_it_last_ran

NAMELESS = ""
LIKELY_MISSPELT = 0.8  # how like a recorded condition's name, from 0 to 1


@dataclass(frozen=True)
class Roster:
    ready: list[Monitor]
    awaited: dict[str, list[str]]
    """By monitor, the conditions that have no record yet. One that has no others does not run."""
    monitors: dict[str, Monitor]
    """By name. One whose settings are wrong is here as it last ran, if it ever did."""
    readers: dict[str, list[str]]
    """Each monitor's own readers, by its name. Those whose settings are wrong are here too."""
    unwatched: list[str]
    """Conditions that have cases or counts, and no monitor."""


@dataclass(frozen=True)
class _Recorded:
    condition: str
    is_notified: bool


def roster_of(snapshot: Snapshot) -> Outcome[Roster]:
    """A monitor whose settings are wrong does not run. It keeps its alerts, and its readers are told."""
    settings = snapshot.settings
    monitors = {monitor.name: monitor for monitor in settings.monitors}
    readers = {monitor.name: monitor.to for monitor in settings.monitors}
    problems = []
    for mistake in settings.mistakes:
        names = _monitors_meant(mistake, snapshot.store, settings)
        for name in names:
            readers[name] = [*readers.get(name, ()), *mistake.to]
            if last_ran := monitor_as_it_last_ran(snapshot.store, name):
                monitors.setdefault(name, last_ran)
        problems.append(_problem(mistake, names))

    recorded = snapshot.select("night/conditions").rows(_Recorded)
    seen = [row.condition for row in recorded]
    ready, awaited = [], {}
    for monitor in settings.monitors:
        unseen = _unseen(monitor, seen)
        awaited[monitor.name] = [name for name in unseen if _is_awaited(name, monitor, settings, seen)]
        if len(awaited[monitor.name]) < len(monitor.conditions):
            ready.append(monitor)
        # With nothing to count, the monitor itself fails and says why.
        if len(unseen) < len(monitor.conditions):
            problems += [_misspelt(name, monitor, seen) for name in unseen if name not in awaited[monitor.name]]

    notified = [row.condition for row in recorded if row.is_notified]
    unwatched = [name for name in notified if not any(monitor.watches(name) for monitor in monitors.values())]
    return Outcome(Roster(ready, awaited, monitors, readers, unwatched), tuple(problems))


def _unseen(monitor: Monitor, recorded: list[str]) -> list[str]:
    if monitor.watches_every_condition:
        return []
    keys = set(map(condition_key, recorded))
    return [name for name in monitor.conditions if condition_key(name) not in keys]


def _is_awaited(condition: str, monitor: Monitor, settings: Settings, recorded: list[str]) -> bool:
    """Whether it is a disease that is yet to be seen, rather than a misspelling."""
    if condition_key(condition) in map(condition_key, settings.conditions):
        return True
    # Rules and lists are written for rare diseases.
    is_for_rare = monitor.fixed_rule is not None or len(monitor.conditions) > 1
    return is_for_rare and not nearest(condition, recorded, LIKELY_MISSPELT)


def _misspelt(condition: str, monitor: Monitor, recorded: list[str]) -> Problem:
    detail = Message(
        "listed_condition_unseen",
        'Monitor "{monitor}": there is no record of "{condition}".{hint} '
        'If the name is right, add [conditions."{condition}"] to the settings.',
        monitor=monitor.name,
        condition=condition,
        hint=nearest(condition, recorded),
    )
    return Problem(Message("brief_condition_unseen", "a condition may be misspelt"), detail, (monitor.name,))


def with_readers_recalled(store: Store, settings: Settings) -> Settings:
    """A monitor's mistake may be in `to` itself. Its readers are then those that it had when it last ran."""
    mistakes = []
    for mistake in settings.mistakes:
        last_ran = [monitor_as_it_last_ran(store, name) for name in _monitors_meant(mistake, store, settings)]
        recalled = [address for monitor in last_ran if monitor for address in monitor.to]
        # Of several monitors, nobody can tell whose readers may see what.
        if not mistake.to and len(last_ran) == 1:
            mistake = replace(mistake, to=tuple(recalled))
        mistakes.append(mistake)
    return settings.with_mistakes(mistakes)


def _monitors_meant(mistake: Mistake, store: Store, settings: Settings) -> tuple[str, ...]:
    if mistake.table != "monitor":
        return ()
    if mistake.name:
        return (mistake.name,)
    # With no name to go by, it may be any monitor that has left the settings.
    sound = {monitor.name for monitor in settings.monitors}
    missing = [name for name in monitors_with_open_alerts(store) if name not in sound]
    return tuple(missing) or (NAMELESS,)


def _problem(mistake: Mistake, monitors: tuple[str, ...]) -> Problem:
    return Problem(
        Message("brief_wrong_setting", "a setting is wrong"),
        Message("part_left_out", "{mistake} That part did not run.", mistake=mistake.message),
        monitors,
        exit_status=SettingError.exit_status,
    )
