"""The cases behind an alert."""

from typing import TYPE_CHECKING

from surveillance.alerts.stored import Alert, find
from surveillance.core.errors import InputError
from surveillance.core.messages import Message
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
        cases = store.select("alerts/cases", alert=alert, cases=cases_in_series(snapshot, monitor)).frame()
    if cases.empty:
        raise InputError(
            Message(
                "no_cases_behind_alert",
                "No case of the line list is behind alert {alert_id}: it may rest on counts or episodes.",
                alert_id=alert_id,
            )
        )
    return cases.dropna(axis="columns", how="all")


def _monitor_that_raised(store: Store, settings: Settings, alert: Alert) -> Monitor:
    """With the settings of that night: the monitor may since have been changed, renamed or removed."""
    run_id = store.select("alerts/raising_run", alert=alert).value()
    if run_id is not None:
        settings = settings_of_run(store, run_id)
    return settings.monitor(alert.monitor)
