"""The cases behind an alert."""

from datetime import date
from typing import TYPE_CHECKING

from surveillance.alerts.stored import Alert, find
from surveillance.core.errors import InputError
from surveillance.core.messages import Message
from surveillance.methods.detectors.rule import RULE
from surveillance.methods.periods import Week, latest_starts
from surveillance.settings import Settings
from surveillance.settings.monitor import Monitor
from surveillance.store import Store, as_known
from surveillance.store.runs import settings_of_run

if TYPE_CHECKING:
    import pandas as pd


def cases_behind(store: Store, settings: Settings, alert_id: int) -> "pd.DataFrame":
    """The alert's cases as known today, so with those reported since."""
    from surveillance.monitors import cases_in_series  # which the other commands on alerts need not wait for

    alert = find(store, alert_id)
    monitor = _monitor_that_raised(store, settings, alert)
    today = max(settings.site.today(), alert.raised_on)
    with as_known(store, settings, today) as snapshot:
        counted = cases_in_series(snapshot, monitor)
        first_day = first_day_counted(alert, monitor, settings.site.week)
        cases = store.select("alerts/cases", alert=alert, first_day=first_day, cases=counted).frame()
    if cases.empty:
        raise InputError(
            Message(
                "no_cases_behind_alert",
                "No case of the line list is behind alert {alert_id}: it may rest on counts or episodes.",
                alert_id=alert_id,
            )
        )
    return cases.dropna(axis="columns", how="all")


def first_day_counted(alert: Alert, monitor: Monitor, week: Week) -> date:
    """Where the alert's cases begin. A rule adds up the periods before its first signal too."""
    rule = monitor.fixed_rule
    if rule is None or RULE not in alert.methods:
        return alert.first_day
    first_day: date = latest_starts(alert.first_period, rule.window(alert.period), alert.period, week)[0].item()
    return first_day


def _monitor_that_raised(store: Store, settings: Settings, alert: Alert) -> Monitor:
    """With the settings of that night: the monitor may since have been changed, renamed or removed."""
    run_id = store.select("alerts/raising_run", alert=alert).value()
    if run_id is not None:
        settings = settings_of_run(store, run_id)
    return settings.monitor(alert.monitor)
