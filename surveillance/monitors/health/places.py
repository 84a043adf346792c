"""Cases at 0, 0, which would make a cluster out at sea."""

from dataclasses import dataclass
from datetime import date, timedelta

from surveillance.core.messages import Message
from surveillance.core.problems import Problem
from surveillance.intake.merge.oddities import NO_PLACE
from surveillance.monitors.health.readers import Readers, finding
from surveillance.store import Snapshot
from surveillance.store.places import at_origin

LATELY = timedelta(days=91)
A_YEAR = timedelta(days=365)


@dataclass(frozen=True)
class _AtOrigin:
    """A row of origin_days.sql."""

    condition: str
    first_day: date
    last_day: date


def false_places(snapshot: Snapshot, readers: Readers) -> list[Problem]:
    """A scan for clusters is told for as long as they come. Other monitors use no place, and are told at first."""
    cases = snapshot.select("monitors/health/cases_since", since=snapshot.as_of - A_YEAR)
    found = snapshot.select("monitors/health/origin_days", cases=at_origin(snapshot.store, cases)).rows(_AtOrigin)
    lately = snapshot.as_of - LATELY
    is_new = all(each.first_day > lately for each in found)
    watching = readers.watching(each.condition for each in found if each.last_day > lately)
    monitors = [monitor for monitor in watching if monitor.cluster_scans or is_new]
    if not monitors:
        return []
    brief = Message("brief_cases_at_origin", "some cases are at 0, 0")
    seen = Message("cases_at_origin", "Some recent cases have the coordinates 0, 0.")
    return [finding("cases at 0, 0", brief, seen, NO_PLACE, monitors=monitors)]
