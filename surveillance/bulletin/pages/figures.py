"""The exact figures of many pages, gathered in a few queries. Nothing here is masked or put into words."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

import numpy as np
import pyarrow as pa

from surveillance.bulletin.pages.series import Series
from surveillance.bulletin.pages.subjects import Counting, Span, Subject, pages_table
from surveillance.bulletin.pages.traits import Columns, Traits, traits_of
from surveillance.methods.arrays import Days
from surveillance.methods.endemic_channel import FEWEST_YEARS
from surveillance.methods.periods import Period, period_starts
from surveillance.monitors.choosing import chosen
from surveillance.monitors.few_series import for_few_series
from surveillance.monitors.late_reports import Delays, delays_of
from surveillance.monitors.records import of_conditions
from surveillance.settings.monitor import Monitor
from surveillance.store import Relation, Snapshot

NEW_FOR_DAYS = 7
LONGEST_BY_DAY = 70
FEWEST_BY_DAY = 10
DAYS_AROUND = 14


@dataclass(frozen=True)
class AreaCount:
    area: str
    name: str
    cases: int | None
    is_whole: bool
    """Whether every period of the span is known."""
    usual: float | None
    population: float | None


@dataclass(frozen=True)
class Figures:
    subject: Subject
    """With its span, unless no count is known."""
    series: Series
    days: Series | None = None
    """The days of the span and some around them, where they are known and worth a curve."""
    areas: list[AreaCount] = field(default_factory=list)
    """Every area, and the total."""
    traits: Traits | None = None
    newly_reported: dict[date, int] = field(default_factory=dict)
    """By day of onset."""
    delays: Delays | None = None
    newest_record: date | None = None
    """Of the line lists that carry the condition."""
    has_places: bool = False
    """Whether any of its cases has coordinates."""

    @property
    def source(self) -> str | None:
        return _source(self.subject, self.series)


def gather(
    snapshot: Snapshot, subjects: Sequence[Subject], columns: Columns, *, one_period: bool = False
) -> list[Figures]:
    """For subjects that count alike, in their order.

    Under a mask, where and who are of `one_period`: a sum of periods, less the large ones, would give the small ones.
    """
    period = subjects[0].counting.period
    records = _records(snapshot, subjects)
    asked = [(subject.condition.name, area) for subject in subjects for area in subject.areas]
    joined = _joint_areas(records, subjects)
    with for_few_series(records, asked, joined) as few:
        series = _series(_in_periods(few, period), _with_areas_joined(dict(enumerate(subjects)), joined), period)
        subjects = [_with_span(subject, series[page], one_period) for page, subject in enumerate(subjects)]
        pages = {page: subject for page, subject in enumerate(subjects) if subject.span}
        days = _days(few, _with_areas_joined(_days_around(pages, series), joined))

    by_period = {page: subject for page, subject in pages.items() if not subject.by_day}
    by_day = {page: subject for page, subject in pages.items() if subject.by_day and page in days}
    areas = _areas(records, by_period, series, period) | _areas(records, by_day, days, "day")

    sources = {page: _source(subject, series[page]) for page, subject in pages.items()}
    traits = traits_of(records, pages, sources, columns)
    from_cases = {page: subject for page, subject in pages.items() if sources[page] == "cases"}
    newly_reported = _newly_reported(records, from_cases)
    awaited = {pages[page].condition.name for page in from_cases if _is_recent(series[page], pages[page])}
    delays = delays_of(records, awaited)
    line_lists = {row.pop("condition"): row for row in records.select("bulletin/pages/line_lists").arrow().to_pylist()}

    return [
        Figures(
            subject,
            series[page],
            _if_they_agree(days.get(page), series[page], subject),
            areas.get(page, []),
            traits.get(page),
            newly_reported.get(page, {}),
            delays.get(subject.condition.name),
            **line_lists.get(subject.condition.name, {}),
        )
        for page, subject in enumerate(subjects)
    ]


def _joint_areas(records: Snapshot, subjects: Sequence[Subject]) -> dict[tuple[str, str], str]:
    """By condition and area. Tallies are never joined, since a page must know which areas gave none."""
    line_lists = {page: subject for page, subject in enumerate(subjects) if not subject.condition.has_counts}
    with pages_table(records.store, line_lists) as pages:
        alike = records.select("bulletin/pages/areas_alike", pages=pages)
        return dict(alike.rows(lambda condition, area, joint_area: ((condition, area), joint_area)))


def _with_areas_joined(subjects: Mapping[int, Subject], joined: Mapping[tuple[str, str], str]) -> dict[int, Subject]:
    def areas_of(subject: Subject) -> tuple[str, ...]:
        return tuple({joined.get((subject.condition.name, area), area) for area in subject.areas})

    return {page: replace(subject, areas=areas_of(subject)) for page, subject in subjects.items()}


def _with_span(subject: Subject, series: Series, one_period: bool) -> Subject:
    if one_period:
        return replace(subject, span=series.one_period(subject.span), by_day=False)
    return replace(subject, span=subject.span or series.recent_span())


def _records(snapshot: Snapshot, subjects: Sequence[Subject]) -> Snapshot:
    """Those that count."""
    counting = subjects[0].counting
    if counting.episodes_only:
        snapshot = snapshot.narrowed(cases=snapshot["cases"].emptied(), counts=snapshot["counts"].emptied())
    records = of_conditions(snapshot, sorted({subject.condition.name for subject in subjects}))
    return chosen(records, _as_monitor(counting))


def _as_monitor(counting: Counting) -> Monitor:
    baseline = {"baseline": "person_time"} if counting.episodes_only else {}
    criteria = {"where": counting.where, "unless": counting.unless}
    return Monitor.model_validate({"name": "pages", "condition": "*", **criteria, **baseline})


def _in_periods(records: Snapshot, period: Period, wanted: Relation | None = None) -> Snapshot:
    """Its window_counts has only periods of this length, or only those `wanted`. Making zeros is most of its work."""
    calendar = records.select("monitors/calendar", period=period, first=date.min)
    if wanted:
        calendar = records.select("bulletin/pages/calendar", calendar=calendar, period=period, periods=wanted)
    return records.narrowed(calendar=calendar)


def _days(records: Snapshot, around: Mapping[int, Subject]) -> dict[int, Series]:
    if not around:
        return {}
    starts = np.unique(np.concatenate([_each_day(subject) for subject in around.values()]))
    with records.store.from_python(pa.table({"period_start": starts})) as wanted:
        return _series(_in_periods(records, "day", wanted), around, "day")


def _series(records: Snapshot, subjects: Mapping[int, Subject], period: Period) -> dict[int, Series]:
    areas = sorted({area for subject in subjects.values() for area in subject.areas})
    with pages_table(records.store, subjects) as pages:
        rows = records.select("bulletin/pages/series", pages=pages, period=period, areas=areas).arrow()
    columns = {name: rows[name].to_numpy() for name in rows.column_names}
    week = records.settings.site.week

    found = {}
    for page, subject in subjects.items():
        its = columns["page"] == page
        starts = _each_day(subject) if period == "day" else _whole_years(columns["period_start"][its], period, records)
        its &= np.isin(columns["period_start"], starts)
        places = np.searchsorted(starts, columns["period_start"][its])

        observed, areas_unknown = np.full(len(starts), np.nan), np.zeros(len(starts), np.int64)
        sources = np.full(len(starts), None)
        observed[places] = columns["observed"][its]
        areas_unknown[places] = columns["areas_unknown"][its]
        sources[places] = columns["source"][its]
        found[page] = Series(
            period, week, records.as_of, starts, observed, areas_unknown, sources.tolist(), subject.left_out
        )
    return found


def _each_day(subject: Subject) -> Days:
    assert subject.span
    return np.arange(np.datetime64(subject.span.first_day), np.datetime64(subject.span.last_day) + 1)


def _whole_years(known: Days, period: Period, records: Snapshot) -> Days:
    """With a year to spare at each end, since a year's first week may begin in the one before."""
    week, as_of = records.settings.site.week, records.as_of
    first_year = (known[0].item() if len(known) else as_of).year - 1
    return period_starts(date(first_year, 1, 4), date(as_of.year + 1, 12, 28), period, week)


def _days_around(pages: Mapping[int, Subject], series: Mapping[int, Series]) -> dict[int, Subject]:
    """The pages that get a curve by day, each with the span of that curve."""
    around = {}
    for page, subject in pages.items():
        span, counts = subject.span, series[page]
        if span is None or not subject.condition.adds_up_to("day"):
            continue
        cases = np.nansum(counts.observed[counts.places_of(span)])
        if subject.by_day or (span.days <= LONGEST_BY_DAY and cases >= FEWEST_BY_DAY):
            before = timedelta(max(DAYS_AROUND, 2 * DAYS_AROUND - span.days))
            last_day = min(counts.as_of, span.last_day + timedelta(DAYS_AROUND))
            around[page] = replace(subject, span=Span(span.first_day - before, last_day))
    return around


def _if_they_agree(days: Series | None, series: Series, subject: Subject) -> Series | None:
    """Weekly tallies may stand for weeks of which the line list has only a part."""
    if days is None or subject.span is None or subject.by_day:
        return days
    by_day = np.nansum(days.observed[days.places_of(subject.span)])
    by_period = np.nansum(series.observed[series.places_of(subject.span)])
    return days if by_day == by_period else None


def _areas(
    records: Snapshot, subjects: Mapping[int, Subject], series: Mapping[int, Series], period: Period
) -> dict[int, list[AreaCount]]:
    if not subjects:
        return {}
    periods = pa.concat_tables(_periods(page, subject, series[page]) for page, subject in subjects.items())
    store = records.store
    # To read the onsets twice is quicker than to hold them all, as the view would.
    records = records.narrowed(onsets=records.with_steps_of("window_counts")["onsets"])
    with store.from_python(periods) as wanted, pages_table(store, subjects) as pages:
        summed = _in_periods(records, period, wanted).select(
            "bulletin/pages/area_counts", period=period, periods=wanted, fewest_years=FEWEST_YEARS
        )
        with summed.as_table("area_counts") as area_counts:
            spans = store.select("bulletin/pages/as_one_period", area_counts=area_counts, pages=pages)
            rates = records.narrowed(window_counts=spans)["rates"]
            rows = records.select("bulletin/pages/areas", area_counts=area_counts, rates=rates).arrow().to_pylist()
    areas = defaultdict(list)
    for row in rows:
        areas[row.pop("page")].append(AreaCount(**row))
    return dict(areas)


def _periods(page: int, subject: Subject, series: Series) -> pa.Table:
    """The periods of a page's span, and of the same span in each past year of which none is left out."""
    assert subject.span
    places = series.places_of(subject.span)
    places = places[places <= series.running]
    by_year = {0: places}
    if series.period != "day":
        for years_back, earlier in enumerate(series.in_past_years(places), start=1):
            if earlier.min() >= 0 and earlier.max() < places[0] and series.is_usual[earlier].all():
                by_year[years_back] = earlier
    starts = series.starts[np.concatenate(list(by_year.values()))]
    return pa.table(
        {
            "page": pa.repeat(page, len(starts)),
            "condition": pa.repeat(subject.condition.name, len(starts)),
            "years_back": np.repeat(list(by_year), len(places)),
            "period_start": starts,
        }
    )


def _source(subject: Subject, series: Series) -> str | None:
    """The kind of record behind the latest known period of the span."""
    if subject.span is None:
        return None
    places = series.places_of(subject.span)
    return next((series.sources[place] for place in places[::-1] if series.sources[place]), None)


def _is_recent(series: Series, subject: Subject) -> bool:
    return subject.span is not None and (series.as_of - subject.span.last_day).days < 90


def _newly_reported(records: Snapshot, subjects: Mapping[int, Subject]) -> dict[int, dict[date, int]]:
    found: dict[int, dict[date, int]] = defaultdict(dict)
    if subjects:
        with pages_table(records.store, subjects) as pages:
            after = records.as_of - timedelta(NEW_FOR_DAYS)
            for row in records.select("bulletin/pages/newly_reported", pages=pages, after=after).arrow().to_pylist():
                found[row["page"]][row["day"]] = row["cases"]
    return found
