"""Signals into alerts, and what people do about them."""

from surveillance.alerts.cases import cases_behind, first_day_counted
from surveillance.alerts.grouping import alerts_after, save_alerts
from surveillance.alerts.responses import respond
from surveillance.alerts.stored import Alert, history_of, list_alerts, monitors_with_open_alerts

__all__ = [
    "Alert",
    "alerts_after",
    "cases_behind",
    "first_day_counted",
    "history_of",
    "list_alerts",
    "monitors_with_open_alerts",
    "respond",
    "save_alerts",
]
