"""What people do about an alert."""

import getpass
from datetime import date

from surveillance.alerts.stored import Alert, find
from surveillance.core.errors import InputError, nearest
from surveillance.core.messages import Message
from surveillance.settings import Settings
from surveillance.store import Store, now
from surveillance.store.runs import latest_night
from surveillance.store.tables import alert_log, alerts, runs

ACTIONS = ("acknowledge", "note", "outbreak", "false_alarm", "mute", "unmute")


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
    alert = find(store, alert_id)
    who = by or _login_name()
    _check(action, note, since, until)
    if action == "outbreak":
        since, until = _days_of_outbreak(alert, since, until)
    if action == "mute":
        _check_mute(until, latest_night(store))

    entry = alert_log.insert().values(
        entry_id=store.last_id(alert_log.c.entry_id) + 1,
        alert_id=alert.alert_id,
        logged_at=now(),
        after_run=store.last_id(runs.c.run_id),
        who=who,
        action=action,
        note=note,
        first_day=since,
        last_day=until,
    )
    change = alerts.update().where(alerts.c.alert_id == alert.alert_id)
    with store.transaction():
        store.execute(entry)
        if action == "acknowledge":
            peak = store.select("alerts/peak", alert=alert).value()
            store.execute(change.values(acknowledged_by=who, acknowledged_at_count=peak))
        elif action in ("outbreak", "false_alarm"):
            ended_on = alert.ended_on or settings.site.today()
            store.execute(change.values(outcome=action, status="ended", ended_on=ended_on))


def _check(action: str, note: str | None, since: date | None, until: date | None) -> None:
    if action not in ACTIONS:
        hint = nearest(action, ACTIONS)
        raise InputError(
            Message(
                "no_such_response",
                '"{action}" is not one of: {known:commas}.{hint}',
                action=action,
                known=ACTIONS,
                hint=hint,
            )
        )
    if action == "note" and not (note and note.strip()):
        raise InputError(Message("empty_note", "The note is empty."))
    if (since and action != "outbreak") or (until and action not in ("outbreak", "mute")):
        raise InputError(
            Message("response_has_no_dates", "Only an outbreak has a first and last day, and only a mute has an end.")
        )


def _days_of_outbreak(alert: Alert, since: date | None, until: date | None) -> tuple[date, date]:
    first_day = since or alert.first_day
    last_day = until or alert.last_day
    if last_day < first_day:
        raise InputError(
            Message(
                "outbreak_ends_first",
                "The outbreak would end on {last_day}, before it starts on {first_day}.",
                first_day=first_day,
                last_day=last_day,
            )
        )
    return first_day, last_day


def _check_mute(until: date | None, last_night: date | None) -> None:
    if until is None:
        raise InputError(
            Message(
                "mute_without_end", "A series is muted until a date, so that it cannot be forgotten. Give the date."
            )
        )
    if last_night and until < last_night:
        raise InputError(
            Message("mute_already_over", "{until} is before the latest night, so nothing would be muted.", until=until)
        )


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        raise InputError(Message("no_login_name", "This account has no name. Say who you are with --by.")) from None
