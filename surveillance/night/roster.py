"""Which monitors a night has, and which of them can run."""

from dataclasses import dataclass, replace

from surveillance.alerts import monitors_with_open_alerts
from surveillance.core.errors import SettingError
from surveillance.core.messages import Message
from surveillance.core.problems import Outcome, Problem
from surveillance.settings import Settings, condition_key
from surveillance.settings.monitor import Monitor
from surveillance.settings.site import Mistake
from surveillance.store import Snapshot, Store
from surveillance.store.runs import monitor_as_it_last_ran

NAMELESS = ""


@dataclass(frozen=True)
class Roster:
    ready: list[Monitor]
    waiting: list[Monitor]
    """For the first record of a condition that the settings declare."""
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
    never_seen = set(map(condition_key, settings.conditions)) - {condition_key(row.condition) for row in recorded}
    waiting = [monitor for monitor in settings.monitors if condition_key(monitor.condition) in never_seen]
    ready = [monitor for monitor in settings.monitors if monitor not in waiting]
    notified = [row.condition for row in recorded if row.is_notified]
    unwatched = [name for name in notified if not any(monitor.watches(name) for monitor in monitors.values())]
    return Outcome(Roster(ready, waiting, monitors, readers, unwatched), tuple(problems))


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
