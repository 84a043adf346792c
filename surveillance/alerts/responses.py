"""What people do with an alert, and the cases behind it."""

import getpass
from datetime import date
from typing import TYPE_CHECKING, Any

from surveillance.core.errors import InputError, nearest
from surveillance.settings import Settings
from surveillance.store import Store, as_known, now
from surveillance.store.known import shadowed
from surveillance.store.runs import latest_night

if TYPE_CHECKING:
    import pandas as pd

ACTIONS = ("acknowledge", "note", "outbreak", "false_alarm", "mute", "unmute")


def find(store: Store, alert_id: int) -> Any:
    for alert in store.rows("alerts/one", alert_id=alert_id):
        return alert
    raise InputError(f"There is no alert {alert_id}. `surveillance alerts` lists them.")


def respond(
    store: Store,
    settings: Settings,
    alert_id: int,
    action: str,
    *,
    note: str | None = None,
    by: str | None = None,
    since: date | None = None,
    until: date | None = None,
) -> None:
    """Keep what a person did, with who and when, and bring the alert into line."""
    alert, today, who = find(store, alert_id), settings.site.today(), by or _user()
    _check(action, note, since, until)
    changes: dict[str, Any] = {}
    if action == "acknowledge":
        changes = {"acknowledged_by": who}
    elif action in ("outbreak", "false_alarm"):
        changes = {"outcome": action, "status": "ended", "ended_on": alert.ended_on or today}
    if action == "outbreak":
        since, until = since or alert.cluster_start or alert.first_period, until or alert.last_day
        if until < since:
            raise InputError(f"The outbreak would end on {until}, before it starts on {since}.")
    if until and action == "mute" and until < latest_night(store):
        raise InputError(f"{until} is before the latest night, so nothing would be muted.")
    with store.transaction():
        store.insert(
            "alert_log",
            entry_id=store.next_id("alert_log", "entry_id"),
            alert_id=alert_id,
            logged_at=now(),
            after_run=alert.latest_run,
            who=who,
            action=action,
            note=note,
            first_day=since,
            last_day=until,
        )
        if changes:
            store.update("alerts", {"alert_id": alert_id}, **changes)


def _check(action: str, note: str | None, since: date | None, until: date | None) -> None:
    if action not in ACTIONS:
        raise InputError(f'"{action}" is not one of: {", ".join(ACTIONS)}.{nearest(action, ACTIONS)}')
    if action == "note" and not (note and note.strip()):
        raise InputError("The note is empty.")
    if action == "mute" and until is None:
        raise InputError("A series is muted until a date, so that it cannot be forgotten. Give the date.")
    if (since and action != "outbreak") or (until and action not in ("outbreak", "mute")):
        raise InputError("Only an outbreak has a first and last day, and only a mute has an end.")


def _user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        raise InputError("This account has no name. Say who you are with --by.") from None


def cases_behind(store: Store, settings: Settings, alert_id: int) -> "pd.DataFrame":
    """The alert's cases as known today, so with those reported since."""
    from surveillance.monitors.records import series_name

    alert = find(store, alert_id)
    monitor = settings.monitor(alert.monitor)
    with as_known(store, settings, max(settings.site.today(), alert.raised_on)) as snapshot, shadowed(snapshot):
        by_area = monitor.by in ((), ("area",)) or alert.cluster_areas
        series = "record.area" if by_area else series_name(store, monitor, "cases")
        cases = store.frame("alerts/cases", alert=alert, series=series)
    if cases.empty:
        raise InputError(f"No case of the line list is behind alert {alert_id}: it may rest on counts or episodes.")
    return cases.dropna(axis="columns", how="all")
