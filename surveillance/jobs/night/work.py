"""The night's separate pieces of work. One that fails becomes a finding, and the rest go on."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date

from surveillance import intake
from surveillance.jobs.failures import describe
from surveillance.jobs.monitors import Assessment, assess, period_of
from surveillance.layout import Layout
from surveillance.methods.periods import PERIODS_PER_YEAR, period_starts
from surveillance.reporting.bulletin.content import Finding, StudyNews
from surveillance.reporting.wording import day, one_line
from surveillance.settings import Settings
from surveillance.settings.monitor import Monitor
from surveillance.store import Store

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
            tonight = intake.load_inbox(self.store, self.layout, self.settings)
            # A file set aside on an earlier night is still missing from the counts.
            outcomes = {(each.kind, each.file): each for each in [*tonight, *intake.rejected_files(self.layout)]}
            for outcome in outcomes.values():
                if outcome.problem:
                    self.fail(
                        "a file had bad rows" if outcome.rows else brief,
                        f"{outcome.file}: {outcome.problem}",
                        concerns_all=True,
                    )

    def assess_monitors(self) -> None:
        self.store.run("night/no_signals")
        for monitor in self.settings.monitors:
            log.info('Assessing "%s".', monitor.name)
            with self.apart("a monitor failed", f'The monitor "{monitor.name}" did not run.', monitor.name):
                periods, catch_up = self._periods_due(monitor)
                assessment = add_signals(self.store, monitor, self.settings, self.as_of, periods)
                self.assessed.append(Assessed(monitor, periods, assessment, catch_up))

    def run_studies(self) -> None:
        for study in self.settings.studies:
            from surveillance.jobs.studies import run_study, write_report

            log.info('Refreshing "%s".', study.name)
            with self.apart("a study failed", f'The study "{study.name}" did not run.'):
                result = run_study(self.store, study, self.settings, self.as_of)
                report = None if self.rehearsal else write_report(result, self.layout.report(study.name))
                path = report.relative_to(self.layout.root).as_posix() if report else None
                self.studies.append(StudyNews(study.name, result.headline, result.smallest_count, path))

    def _periods_due(self, monitor: Monitor) -> tuple[int, str | None]:
        """The monitor's usual few, and those that only missed nights would have assessed, up to a year of them."""
        before = (
            None if self.rehearsal else self.store.value("night/last_assessed", monitor=monitor.name, as_of=self.as_of)
        )
        if before is None:
            return monitor.periods, None
        period = period_of(self.store, monitor)
        missed = len(period_starts(before, self.as_of, period, self.settings.site.week)) - 2
        if missed <= 0:
            return monitor.periods, None
        caught_up = min(missed, PERIODS_PER_YEAR[period])
        reach = "the periods since then" if caught_up == missed else "the last year only"
        return monitor.periods + caught_up, f"It last ran on {day(before)}, so this bulletin catches up on {reach}."


def add_signals(store: Store, monitor: Monitor, settings: Settings, as_of: date, periods: int) -> Assessment:
    """Add a monitor's verdicts to the TEMP table night_signals."""
    assessment = assess(store, monitor, settings, as_of, last=None if periods == monitor.periods else periods)
    store.run("night/gather")
    return assessment
