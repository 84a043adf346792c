"""Which monitors a night has, and which of them can run."""

from dataclasses import dataclass

from surveillance.alerts import monitors_with_open_alerts
from surveillance.core.errors import SettingError
from surveillance.core.messages import Message
from surveillance.core.problems import Outcome, Problem
from surveillance.settings import condition_key
from surveillance.settings.monitor import Monitor
from surveillance.settings.site import Mistake
from surveillance.store import Snapshot
from surveillance.store.runs import monitor_as_it_last_ran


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
        names = _monitors_meant(mistake, snapshot)
        for name in names:
            last_ran = monitor_as_it_last_ran(snapshot.store, name)
            if last_ran:
                monitors.setdefault(name, last_ran)
            # The mistake may be in `to` itself.
            its_readers = mistake.to or (last_ran.to if last_ran else ())
            readers[name] = [*readers.get(name, ()), *its_readers]
        problems.append(_problem(mistake, names))

    recorded = snapshot.select("night/conditions").rows(_Recorded)
    never_seen = set(map(condition_key, settings.conditions)) - {condition_key(row.condition) for row in recorded}
    waiting = [monitor for monitor in settings.monitors if condition_key(monitor.condition) in never_seen]
    ready = [monitor for monitor in settings.monitors if monitor not in waiting]
    notified = [row.condition for row in recorded if row.is_notified]
    unwatched = [name for name in notified if not any(monitor.watches(name) for monitor in monitors.values())]
    return Outcome(Roster(ready, waiting, monitors, readers, unwatched), tuple(problems))


def _monitors_meant(mistake: Mistake, snapshot: Snapshot) -> tuple[str, ...]:
    if mistake.table != "monitor":
        return ()
    if mistake.name:
        return (mistake.name,)
    # With no name to go by, it may be any monitor that has left the settings.
    sound = {monitor.name for monitor in snapshot.settings.monitors}
    missing = [name for name in monitors_with_open_alerts(snapshot.store) if name not in sound]
    return tuple(missing) or ("",)


def _problem(mistake: Mistake, monitors: tuple[str, ...]) -> Problem:
    return Problem(
        Message("brief_wrong_setting", "a setting is wrong"),
        Message("part_left_out", "{mistake} That part did not run.", mistake=mistake.message),
        monitors,
        exit_status=SettingError.exit_status,
    )
