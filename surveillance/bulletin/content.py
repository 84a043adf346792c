"""What a bulletin says, apart from how it looks."""

from dataclasses import dataclass, field
from datetime import date, datetime
from hashlib import sha256

from surveillance.core.formats import one_line, plural
from surveillance.methods.arrays import Days, Floats
from surveillance.methods.periods import Period

MOST_ALIKE = 4


@dataclass(frozen=True)
class Finding:
    """Something wrong with the night itself. It goes above the alerts, since it may be hiding one."""

    brief: str  # for the subject
    sentence: str


@dataclass(frozen=True)
class Course:
    """A series' recent periods. NaN is unknown."""

    starts: Days
    ends: Days
    observed: Floats
    expected: Floats
    upper: Floats
    likely: Floats  # the final count, where reports are still to come
    likely_lower: Floats
    likely_upper: Floats


@dataclass(frozen=True)
class Alert:
    alert_id: int
    monitor: str
    title: str
    level: str
    state: str  # new, now an action, continuing, ended
    period: Period
    first_period: date
    last_period: date
    last_day: date
    observed: int | None
    expected: float | None
    methods: list[str]
    recurrence_days: float | None
    noun: str = "case"  # what is counted
    is_gradual: bool = False  # no one period was enough to signal
    cluster_start: date | None = None
    cluster_areas: list[str] | None = None
    acknowledged_by: str | None = None
    muted_until: date | None = None
    has_passed: bool = False  # a later period was quiet
    is_unassessed: bool = False  # the latest period could not be assessed
    course: Course | None = None
    final_count: tuple[float, float, float] | None = None  # likely, lower, upper


@dataclass(frozen=True)
class Section:
    """Some alerts, of which only the first are named."""

    named: list[Alert] = field(default_factory=list)
    total: int = 0
    actions: int = 0
    news: int = 0
    digest: int = 0

    @property
    def unnamed(self) -> int:
        return self.total - len(self.named)


@dataclass(frozen=True)
class Gap:
    """Series that could not be assessed, for one reason."""

    reason: str
    series: int
    examples: list[str]
    period_start: date
    methods: list[str]  # empty if none could


@dataclass(frozen=True)
class Check:
    """What one monitor looked at."""

    monitor: str
    subject: str
    period: Period
    periods: int
    last_period: date
    last_day: date
    methods: list[str]
    series: int
    assessed: int
    by_chance: float
    gaps: list[Gap]
    other_gaps: int
    notes: list[str]
    completeness: float | None


@dataclass(frozen=True)
class Freshness:
    feed: str
    last_record: date
    last_load: datetime | None


@dataclass(frozen=True)
class StudyNews:
    name: str
    headline: str
    smallest_count: int | None
    report: str | None  # its path from the site's folder


@dataclass(frozen=True)
class Bulletin:
    site: str
    as_of: date
    rehearsal: bool
    findings: list[Finding]
    mail_troubles: list[str]
    open: Section
    ended: Section
    muted: Section
    paragraphs: int  # how many open alerts are told in full
    checks: list[Check]
    never_seen: list[str]  # watched conditions that have no record yet
    unwatched: list[str]
    feeds: list[Freshness]
    studies: list[StudyNews]

    @property
    def series(self) -> int:
        return sum(check.series for check in self.checks)

    @property
    def assessed(self) -> int:
        return sum(check.assessed for check in self.checks)

    @property
    def unassessed(self) -> int:
        return self.series - self.assessed

    @property
    def by_chance(self) -> float:
        return sum(check.by_chance for check in self.checks)

    @property
    def warnings(self) -> list[str]:
        """The findings' sentences, a few of each sort: fifty bad files must not bury an alert."""
        sentences = []
        for brief in dict.fromkeys(finding.brief for finding in self.findings):
            alike = [finding.sentence for finding in self.findings if finding.brief == brief]
            sentences += alike[:MOST_ALIKE]
            if len(alike) > MOST_ALIKE:
                sentences.append(f'And {len(alike) - MOST_ALIKE} more like that. See "surveillance status".')
        return sentences

    @property
    def is_quiet(self) -> bool:
        """Nothing that anyone needs to hear of."""
        has_news = self.findings or self.mail_troubles or self.open.total or self.ended.total
        return not has_news and all(check.assessed for check in self.checks)

    @property
    def headline(self) -> str:
        """The answer in a few words. It is "all clear" only when everything was assessed and nothing found."""
        parts = list(dict.fromkeys(finding.brief for finding in self.findings))
        if self.open.total:
            levels = {"action": self.open.actions, "alert": self.open.total - self.open.actions}
            counted = ", ".join(plural(count, level) for level, count in levels.items() if count)
            news = "" if self.open.news == self.open.total else f" ({self.open.news or 'none'} new)"
            parts.append(counted + news)
        elif not self.assessed:
            parts.append(
                "nothing could be assessed" if self.checks or self.never_seen or parts else "no monitor is set up"
            )
        elif self.muted.total:
            parts.append(f"{plural(self.muted.total, 'alert')}, muted")
        elif not parts:
            parts.append("no alerts" if self.unassessed else "all clear")
        if self.assessed and self.unassessed:
            parts.append(f"{self.unassessed:,} of {self.series:,} series not assessed")
        return "; ".join(parts)

    @property
    def subject(self) -> str:
        return one_line(f"{self.site}, {self.as_of.day} {self.as_of:%b}: {self.headline}")

    @property
    def fingerprint(self) -> str:
        """Differs between two runs of a night only if the reader would want the second bulletin too."""
        sections = [section.digest for section in (self.open, self.ended, self.muted)]
        checks = [(check.monitor, check.last_period, check.assessed) for check in self.checks]
        findings = sorted(finding.sentence for finding in self.findings)
        news = (findings, sections, checks, [study.headline for study in self.studies])
        return sha256(repr(news).encode()).hexdigest()
