"""Likely twins among the names that monitors read."""

from dataclasses import dataclass

from surveillance.core.messages import Message
from surveillance.core.problems import Problem
from surveillance.intake.merge.twins import Twins
from surveillance.monitors.health.readers import finding
from surveillance.store import Snapshot
from surveillance.store.arrivals import arrivals

_BRIEFS = {
    "area": Message("brief_twin_areas", "an area may have two names"),
    "condition": Message("brief_twin_conditions", "a condition may have two names"),
}


@dataclass(frozen=True)
class _Recorded:
    area: str
    conditions: list[str]


def twin_names(snapshot: Snapshot, found: list[Twins]) -> list[Problem]:
    """A monitor that is still waiting for its first record is told too: that may have come under a twin."""
    conditions_in = _conditions_in(
        snapshot, [name for each in found if each.name.field == "area" for name in each.names]
    )
    findings = []
    for twins in found:
        field, conditions = twins.name.field, twins.names
        if field == "area":
            conditions = [condition for area in twins.names for condition in conditions_in.get(area, ())]
        if monitors := [monitor for monitor in snapshot.settings.monitors if any(map(monitor.watches, conditions))]:
            about = f"twin {field}s {sorted(twins.names)}"
            findings.append(finding(about, _BRIEFS[field], twins.in_words(snapshot.settings), monitors=monitors))
    return findings


def _conditions_in(snapshot: Snapshot, areas: list[str]) -> dict[str, list[str]]:
    if not areas:
        return {}
    rows = snapshot.select("monitors/health/area_conditions", arrivals=arrivals(snapshot), areas=areas).rows(_Recorded)
    return {row.area: row.conditions for row in rows}
