"""Reading the alerts that nights have stored."""

from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING

import sqlalchemy as sa

from surveillance.core.errors import InputError
from surveillance.core.messages import Message
from surveillance.methods.periods import Period
from surveillance.store import Store
from surveillance.store.tables import alerts

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Alert:
    """A row of the table alerts, whose comments say what each column means."""

    alert_id: int
    monitor: str
    condition: str
    area: str
    period: Period
    first_period: date
    last_period: date
    last_day: date
    level: str
    status: str
    observed: int | None
    expected: float | None
    methods: list[str]
    recurrence_days: float | None
    cluster_start: date | None
    cluster_areas: list[str] | None
    raised_on: date
    escalated_on: date | None
    ended_on: date | None
    acknowledged_by: str | None
    outcome: str | None
    raised_again_on: date | None
    acknowledged_at_count: int | None

    @property
    def first_day(self) -> date:
        return self.cluster_start or self.first_period

    @property
    def is_cluster(self) -> bool:
        return self.cluster_start is not None


def find(store: Store, alert_id: int) -> Alert:
    # Compared here and not in SQL, which would refuse a number too large for the column.
    if 0 < alert_id <= store.last_id(alerts.c.alert_id):
        for alert in store.fetch(alerts.select().where(alerts.c.alert_id == int(alert_id)), Alert):
            return alert
    raise InputError(
        Message("no_such_alert", "There is no alert {alert_id}. `surveillance alerts` lists them.", alert_id=alert_id)
    )


def list_alerts(store: Store, *, only_open: bool) -> "pd.DataFrame":
    return store.select("alerts/list", only_open=only_open).frame()


def history_of(store: Store, alert_id: int) -> "pd.DataFrame":
    alert = find(store, alert_id)
    return store.select("alerts/history", alert_id=alert.alert_id).frame()


def monitors_with_open_alerts(store: Store) -> list[str]:
    names = sa.select(alerts.c.monitor).where(alerts.c.status != "ended").distinct()
    return sorted(store.scalars(names))
