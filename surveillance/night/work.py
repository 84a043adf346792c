"""The night's separate pieces of work. One that fails becomes a finding, and the rest go on."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, timedelta

from surveillance import intake
from surveillance.bulletin.content import Finding, StudyNews
from surveillance.core.formats import day, one_line
from surveillance.core.layout import Layout
from surveillance.methods.periods import PERIODS_PER_YEAR, period_starts
from surveillance.monitors.assessment import Assessment, assess
from surveillance.monitors.feeds import FeedHealth, feed_health
from surveillance.monitors.records import period_of
from surveillance.night.failures import describe
from surveillance.settings import Settings, condition_key
from surveillance.settings.monitor import Monitor
from surveillance.store import Snapshot, Store

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Failure:
    finding: Finding
    monitor: str | None = None  # whose own recipients must hear of it too
    concerns_all: bool = False


@dataclass(frozen=True)
class Assessed:
    monitor: Monitor
    periods: int
    records_until: date | None
    assessment: Assessment
    catch_up: str | None


@dataclass
class Work:
    """What a night has done so far."""

    store: Store
    layout: Layout
    settings: Settings
    as_of: date
    rehearsal: bool
    assessed: list[Assessed] = field(default_factory=list)
    studies: list[StudyNews] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)
    reminders: list[Finding] = field(default_factory=list)
    feeds: list[FeedHealth] = field(default_factory=list)
    waiting: list[Monitor] = field(default_factory=list)  # for the first record of their condition

    def fail(self, brief: str, sentence: str, monitor: str | None = None, *, concerns_all: bool = False) -> None:
        self.failures.append(Failure(Finding(brief, one_line(sentence)), monitor, concerns_all))

    @contextmanager
    def apart(
        self, brief: str, opening: str, monitor: str | None = None, *, concerns_all: bool = False
    ) -> Iterator[None]:
        try:
            yield
        except Exception as failure:
            self.fail(brief, f"{opening} {describe(failure)}", monitor, concerns_all=concerns_all)

    def load_inbox(self) -> None:
        brief = "a file was not loaded"
        with self.apart(brief, "The inbox could not be loaded.", concerns_all=True):
            earlier = {(each.kind, each.file): each for each in intake.rejected_files(self.layout)}
            for outcome in intake.load_inbox(self.store, self.layout, self.settings):
                if outcome.problem:
                    earlier.pop((outcome.kind, outcome.file), None)
                    sentence = f"{outcome.file}: {outcome.problem}"
                    self.fail("a file had bad rows" if outcome.rows else brief, sentence, concerns_all=True)
            # A file set aside on an earlier night is still missing from the counts, though tonight did no wrong.
            still_there = {(each.kind, each.file) for each in intake.rejected_files(self.layout)}
            self.reminders = [
                Finding(brief, one_line(f"{each.file}: {each.problem}"))
                for key, each in earlier.items()
                if key in still_there
            ]

    def check_feeds(self) -> None:
        with self.apart("feeds were not checked", "The feeds' freshness is not known.", concerns_all=True):
            self.feeds = feed_health(self.store, self.settings, self.as_of)

    def assess_monitors(self) -> None:
        self.store.run("night/no_signals")
        recorded = {condition_key(row.condition) for row in self.store.rows("night/conditions")}
        never_seen = set(map(condition_key, self.settings.conditions)) - recorded
        for monitor in self.settings.monitors:
            if condition_key(monitor.condition) in never_seen:
                self.waiting.append(monitor)
                continue
            log.info('Assessing "%s".', monitor.name)
            with self.apart("a monitor failed", f'The monitor "{monitor.name}" did not run.', monitor.name):
                ends = [feed.last_record for feed in self.feeds if any(map(monitor.watches, feed.conditions))]
                records_until = min(ends, default=None)
                periods, catch_up = _periods_due(self, monitor, records_until)
                assessment = add_signals(self.store, monitor, self.settings, self.as_of, periods)
                self.assessed.append(Assessed(monitor, periods, records_until, assessment, catch_up))

    def run_studies(self, snapshot: Snapshot) -> None:
        for study in self.settings.studies:
            from surveillance.relapse import run_study, write_report

            log.info('Refreshing "%s".', study.name)
            with self.apart("a study failed", f'The study "{study.name}" did not run.'):
                result = run_study(snapshot, study)
                report = None if self.rehearsal else write_report(result, self.layout.report(study.name))
                path = report.relative_to(self.layout.root).as_posix() if report else None
                self.studies.append(StudyNews(study.name, str(result.headline), result.smallest_count, path))


def _periods_due(work: Work, monitor: Monitor, records_until: date | None) -> tuple[int, str | None]:
    """The monitor's usual few, and up to a year of those that missed nights or a stalled feed kept from it."""
    nights = [] if work.rehearsal else work.store.rows("night/last_assessed", monitor=monitor.name, as_of=work.as_of)
    if not nights:
        return monitor.periods, None
    before, period = nights[0], period_of(work.store, monitor)

    def ended_since(first_day: date) -> int:
        return len(period_starts(first_day, work.as_of, period, work.settings.site.week)) - 1

    extra, cause = ended_since(before.as_of) - 1, f"It last ran on {day(before.as_of)}"
    if before.records_until and records_until and records_until > before.records_until:
        backlog = ended_since(before.records_until + timedelta(days=1)) - monitor.periods
        if backlog > extra:
            extra, cause = backlog, f"Its records had stopped at {day(before.records_until)}"
    if extra <= 0:
        return monitor.periods, None
    reach = "the periods since then" if extra <= PERIODS_PER_YEAR[period] else "the last year only"
    return monitor.periods + min(extra, PERIODS_PER_YEAR[period]), f"{cause}, so this bulletin catches up on {reach}."


def add_signals(store: Store, monitor: Monitor, settings: Settings, as_of: date, periods: int) -> Assessment:
    """Add a monitor's verdicts to the TEMP table night_signals."""
    assessment = assess(store, monitor, settings, as_of, last=None if periods == monitor.periods else periods)
    store.run("night/gather")
    return assessment
