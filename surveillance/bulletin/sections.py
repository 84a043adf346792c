"""Which alerts a bulletin names, and in what order."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

from surveillance.alerts import Alert
from surveillance.store import Relation, Store

MOST_LINES = 10  # in each list of alerts


@dataclass(frozen=True)
class ReportedAlert(Alert):
    """A row of reported_alerts.sql."""

    section: str
    area_name: str | None
    muted_until: date | None
    has_grown: bool
    """It became an action tonight."""
    is_raised_again: bool
    is_news: bool
    """It was raised tonight, in any of these ways."""
    new_cases: dict[str, Any] | None
    """The fields of NewCases."""
    peak: int | None
    peak_period: date | None
    """Of its periods that were assessed tonight, the one with the most cases."""
    has_passed: bool
    """A later period was quiet."""
    is_unassessed: bool
    """The latest period could not be assessed."""


@dataclass(frozen=True)
class Section:
    """Some alerts, of which only the first are named."""

    section: str
    total: int = 0
    actions: int = 0
    news: int = 0
    digest: int = 0
    digest_of_news: int = 0
    named: list[ReportedAlert] = field(default_factory=list)

    @property
    def unnamed(self) -> int:
        return self.total - len(self.named)


@dataclass(frozen=True)
class Sections:
    open: Section
    ended: Section
    muted: Section
    cards: int
    """How many open alerts get a paragraph and a chart."""

    @property
    def in_full(self) -> list[ReportedAlert]:
        return self.open.named[: self.cards]

    @property
    def in_brief(self) -> list[ReportedAlert]:
        return self.open.named[self.cards :]


def sections_of(store: Store, reported_alerts: Relation, monitors: list[str], cards: int) -> Sections:
    sections = {name: Section(name) for name in ("open", "ended", "muted")}
    totals = store.select("bulletin/section_totals", reported_alerts=reported_alerts, monitors=monitors)
    for section in totals.rows(Section):
        sections[section.section] = section

    first_alerts = store.select(
        "bulletin/first_alerts",
        reported_alerts=reported_alerts,
        monitors=monitors,
        most_open=cards + MOST_LINES,
        most_others=MOST_LINES,
    )
    for alert in first_alerts.rows(ReportedAlert):
        sections[alert.section].named.append(alert)
    return Sections(**sections, cards=cards)
