"""What a bulletin says, apart from its words and its look."""

from dataclasses import dataclass, field
from datetime import date

from surveillance.bulletin.coverage import Coverage
from surveillance.bulletin.recent_counts import FinalCount
from surveillance.bulletin.results import StudyNews
from surveillance.bulletin.sections import ReportedAlert, Sections
from surveillance.core.messages import Message
from surveillance.core.problems import Problem
from surveillance.monitors.feeds import FeedHealth
from surveillance.settings.monitor import Monitor


@dataclass(frozen=True)
class Bulletin:
    site: str
    as_of: date
    rehearsal: bool
    problems: list[Problem]
    alerts: Sections
    monitors: dict[str, Monitor]
    coverage: list[Coverage]
    """One for each monitor that ran."""
    final_counts: dict[int, FinalCount]
    """By alert, where reports are still to come."""
    never_seen: list[str]
    """Watched conditions that have no record yet."""
    feeds: list[FeedHealth]
    # The rest is for the readers of the whole bulletin alone.
    unwatched: list[str] = field(default_factory=list)
    studies: list[StudyNews] = field(default_factory=list)
    lost_mail: list[Message] = field(default_factory=list)

    @property
    def series(self) -> int:
        return sum(monitor.series for monitor in self.coverage)

    @property
    def assessed(self) -> int:
        return sum(monitor.assessed for monitor in self.coverage)

    @property
    def unassessed(self) -> int:
        return self.series - self.assessed

    @property
    def by_chance(self) -> float:
        return sum(monitor.by_chance for monitor in self.coverage)

    @property
    def has_gaps(self) -> bool:
        return any(monitor.gaps for monitor in self.coverage) or bool(self.unwatched)

    @property
    def is_quiet(self) -> bool:
        """Nothing that anyone needs to hear of."""
        has_news = self.problems or self.lost_mail or self.alerts.open.total or self.alerts.ended.total
        return not has_news and all(monitor.assessed for monitor in self.coverage)

    def was_reassessed(self, alert: ReportedAlert) -> bool:
        return any(ran.monitor.name == alert.monitor for ran in self.coverage)
