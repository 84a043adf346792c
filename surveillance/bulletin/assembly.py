"""From the night's tables to what a bulletin says."""

from dataclasses import replace
from typing import Any

import numpy as np

from surveillance.bulletin.chart import PERIODS_SHOWN
from surveillance.bulletin.content import Alert, Bulletin, Check, Course, Finding, Freshness, Gap, Section
from surveillance.bulletin.phrases import series_title
from surveillance.core.formats import listed, one_line, plural
from surveillance.mail.outbox import undelivered
from surveillance.methods.periods import Period, period_end
from surveillance.monitors.assessment import trace
from surveillance.monitors.feeds import FeedHealth
from surveillance.monitors.late_reports import Delays, delays_of
from surveillance.night.work import Assessed, Work
from surveillance.settings.monitor import Monitor

MOST_LINES = 10  # in each list of alerts
MOST_GAPS = 4  # reasons for each monitor


class Briefing:
    """Gives the bulletin for any set of monitors. It needs night_signals and night_alerts, inside `as_known`."""

    def __init__(self, work: Work) -> None:
        self._work = work
        self._store, self._settings, self._as_of = work.store, work.settings, work.as_of
        self._delays: dict[str, Delays | None] = {}
        self._courses: dict[tuple[str, str, str], Course] = {}
        self._checks = [self._check(assessed) for assessed in work.assessed]

    def bulletin(self, only: list[Monitor] | None = None) -> Bulletin:
        """The whole bulletin, or the part that the recipients of some monitors may see."""
        monitors = only or self._settings.monitors
        names = [monitor.name for monitor in monitors]
        sections = self._sections(names)
        feeds = [feed for feed in self._work.feeds if not only or any(_watches(only, name) for name in feed.conditions)]
        failures = [each for each in self._work.failures if not only or each.concerns_all or each.monitor in names]
        conditions = [] if only else [row.condition for row in self._store.rows("night/conditions") if row.is_notified]
        return Bulletin(
            site=self._settings.site.name,
            as_of=self._as_of,
            rehearsal=self._work.rehearsal,
            findings=[*_feed_findings(feeds), *self._work.reminders, *(failure.finding for failure in failures)],
            mail_troubles=[] if only or self._work.rehearsal else undelivered(self._store, self._settings),
            open=sections["open"],
            ended=sections["ended"],
            muted=sections["muted"],
            paragraphs=self._settings.bulletin.charts,
            checks=[check for check in self._checks if check.monitor in names],
            never_seen=[each.condition for each in self._work.waiting if each.name in names],
            unwatched=[name for name in conditions if not _watches(monitors, name)],
            feeds=[Freshness(feed.feed, feed.last_record, feed.last_load) for feed in feeds],
            studies=[] if only else self._work.studies,
        )

    def _sections(self, monitors: list[str]) -> dict[str, Section]:
        charts = self._settings.bulletin.charts
        rows = self._store.rows(
            "bulletin/alerts",
            monitors=monitors,
            as_of=self._as_of,
            rehearsal=self._work.rehearsal,
            most=charts + MOST_LINES,
        )
        self._trace([row for row in rows if row.section == "open" and row.place <= charts and not row.cluster_areas])
        sections = dict.fromkeys(("open", "ended", "muted"), Section())
        for name in sections:
            if members := [row for row in rows if row.section == name and (name == "open" or row.place <= MOST_LINES)]:
                first = members[0]
                named = [self._alert(row, in_full=name == "open" and row.place <= charts) for row in members]
                sections[name] = Section(
                    named, first.in_section, first.actions_in_section, first.news_in_section, first.digest
                )
        return sections

    def _alert(self, row: Any, *, in_full: bool) -> Alert:
        monitor = self._settings.monitor(row.monitor)
        stored = {name: value for name, value in row._asdict().items() if name in Alert.__dataclass_fields__}
        alert = Alert(
            **stored,
            title=series_title(row.condition, row.area, row.area_name, list(monitor.by)),
            noun="episode" if monitor.baseline == "person_time" else "case",
            is_gradual=row.methods == ["cusum"],
            state="now an action" if row.has_grown else row.status,
        )
        course = self._courses.get((row.monitor, row.condition, row.area)) if in_full else None
        if course is None:
            return alert
        late = np.flatnonzero((course.starts == np.datetime64(row.last_period)) & (course.likely > course.observed))
        final = (
            (course.likely[late[0]], course.likely_lower[late[0]], course.likely_upper[late[0]]) if len(late) else None
        )
        return replace(alert, course=course, final_count=final)

    def _trace(self, alerts: list[Any]) -> None:
        for assessed in self._work.assessed:
            monitor, period = assessed.monitor, assessed.assessment.period
            wanted = {(row.monitor, row.condition, row.area) for row in alerts if row.monitor == monitor.name}
            if series := sorted((condition, area) for _, condition, area in wanted - self._courses.keys()):
                with self._work.apart("a chart is missing", f'The charts of "{monitor.name}" could not be drawn.'):
                    shown = max(PERIODS_SHOWN[period], assessed.periods)
                    traced = trace(self._store, monitor, self._settings, self._as_of, series, shown)
                    for (condition, area), rows in traced.groupby(["condition", "area"]):
                        self._courses[monitor.name, str(condition), str(area)] = self._course(
                            rows, str(condition), period
                        )

    def _course(self, rows: Any, condition: str, period: Period) -> Course:
        rows = rows[rows["observed"].notna().cummax()]  # the chart starts where the series does
        starts = rows["period_start"].to_numpy("datetime64[D]")
        ends = period_end(starts, period, self._settings.site.week)
        observed, expected, upper = (
            rows[name].to_numpy(float, na_value=np.nan) for name in ("observed", "expected", "upper")
        )
        likely = np.full((3, len(starts)), np.nan)
        ended = ends < np.datetime64(self._as_of)
        if ended.any() and (delays := self._delays_of(condition)):
            final = delays.final_counts(observed[ended], starts[ended], ends[ended])
            likely[:, ended] = final.likely, final.lower, final.upper
        return Course(starts, ends, observed, expected, upper, *likely)

    def _delays_of(self, condition: str) -> Delays | None:
        if condition not in self._delays:
            self._delays[condition] = None
            with self._work.apart("late reports were not estimated", "Late reports could not be estimated."):
                self._delays[condition] = delays_of(self._store, condition, self._as_of)
        return self._delays[condition]

    def _check(self, assessed: Assessed) -> Check:
        monitor, assessment = assessed.monitor, assessed.assessment
        (coverage,) = self._store.rows("bulletin/coverage", monitor=monitor.name)
        gaps = self._store.rows("bulletin/gaps", monitor=monitor.name, most=MOST_GAPS)
        notes = [*assessment.notes, *filter(None, [assessed.catch_up])]
        if partial := self._store.rows(
            "bulletin/partial_totals", monitor=monitor.name, last_period=coverage.last_period
        ):
            which = (
                listed([row.condition for row in partial]) if len(partial) <= 3 else plural(len(partial), "condition")
            )
            notes.append(f"The total for {which} leaves out areas whose counts are unknown, so it may be too low.")
        delays = self._delays_of(monitor.condition)
        return Check(
            monitor=monitor.name,
            subject=one_line(coverage.condition)
            if coverage.conditions == 1
            else plural(coverage.conditions, "condition"),
            period=assessment.period,
            periods=assessed.periods,
            last_period=coverage.last_period,
            last_day=coverage.last_day,
            methods=list(monitor.methods),
            series=coverage.series,
            assessed=coverage.assessed,
            by_chance=assessment.by_chance,
            gaps=[_gap(row, monitor) for row in gaps],
            other_gaps=gaps[0].in_all - sum(row.series for row in gaps) if gaps else 0,
            notes=notes,
            completeness=delays.completeness(coverage.last_period, coverage.last_day) if delays else None,
        )


def _gap(row: Any, monitor: Monitor) -> Gap:
    examples = [series_title(condition, area, None, list(monitor.by)) for condition, area in row.examples]
    methods = [] if set(row.methods) >= set(monitor.methods) else row.methods
    return Gap(row.reason or "no reason was given", row.series, examples, row.period_start, methods)


def _watches(monitors: list[Monitor], condition: str) -> bool:
    return any(monitor.watches(condition) for monitor in monitors)


def _feed_findings(feeds: list[FeedHealth]) -> list[Finding]:
    silent_since = min((feed.last_record for feed in feeds if feed.is_silent), default=None)
    brief = f"no data since {silent_since.day} {silent_since:%b}" if silent_since else ""
    troubled = sorted(feeds, key=lambda feed: not feed.is_silent)
    return [
        Finding(brief if feed.is_silent else "a feed has dropped", feed.problem) for feed in troubled if feed.problem
    ]
