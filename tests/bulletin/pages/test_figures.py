"""A page's figures against plain Python, on random records, and what it makes of them."""

import statistics
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from surveillance.bulletin.masking import Mask
from surveillance.bulletin.pages.disclosure import Disclosure
from surveillance.bulletin.pages.drawing import Drawer
from surveillance.bulletin.pages.traits import Trait, Traits
from surveillance.bulletin.pages.who import who_of
from tests.bulletin.pages.conftest import AS_OF, figures_of, words_of

NAME = "<b>\"flu\" & 'co'"
ODD_AREA = "=1+1<i>"
RESIDENTS = {"north": 50_000, "south": 200_000, ODD_AREA: 10_000}
EXCLUDED = (date(2022, 2, 1), date(2022, 2, 20))
FIRST_DAY, LAST_DAY = date(2024, 2, 5), date(2024, 3, 3)
MONITOR = {"name": "m", "condition": "*", "unless": ["verdict=no case"], "exclude": [EXCLUDED]}


def random_cases():
    rng = np.random.default_rng(1)
    ago = np.concatenate([[1890], rng.integers(0, 1890, 6000), rng.integers(3, 10, 40)])
    count = len(ago)
    return pd.DataFrame(
        {
            "condition": NAME,
            "onset_date": [AS_OF - timedelta(int(days)) for days in ago],
            "report_date": [AS_OF - timedelta(int(days)) for days in ago - rng.poisson(3, count)],
            "area": rng.choice([*RESIDENTS, None], count, p=[0.3, 0.6, 0.03, 0.07]),
            "age": rng.integers(0, 90, count).astype(float),
            "sex": rng.choice(["f", "F", "m", None], count),
            "food": np.where((rng.random(count) < 0.1) | (np.arange(count) > 6000), "<u>eggs", "none"),
            "verdict": rng.choice(["case", "no case"], count, p=[0.9, 0.1]),
            "remark": [f"Secret{number}" for number in range(count)],
        }
    )


CASES = random_cases()
COUNTED = [case for case in CASES.itertuples() if case.verdict == "case" and case.report_date <= AS_OF]


def cases_between(first, last, area="all"):
    return [case for case in COUNTED if first <= case.onset_date <= last and area in ("all", area_of(case))]


def area_of(case):
    return case.area if isinstance(case.area, str) else "unknown"


def in_weeks(year, first, last, area="all"):
    return len(cases_between(date.fromisocalendar(year, first, 1), date.fromisocalendar(year, last, 7), area))


@pytest.fixture(scope="module")
def snapshot(records):
    populations = pd.DataFrame({"area": list(RESIDENTS), "year": 2020, "population": list(RESIDENTS.values())})
    areas = pd.DataFrame({"area": list(RESIDENTS), "x": [1.0, 5, 9], "y": [3.0, 8, 2]})
    with records({"monitor": [MONITOR]}, cases=CASES, populations=populations, areas=areas) as known:
        yield known


@pytest.fixture(scope="module")
def pages(snapshot):
    return figures_of(snapshot, NAME, ("all",), ("north", "south"))


def test_the_curves_count_each_case_on_its_day_and_in_its_week(pages):
    whole, two_areas = pages
    for series in (whole.series, whole.days):
        for place in range(max(series.first_known, series.running - 60), series.running + 1):
            span = series.span_of(place, place)
            assert series.observed[place] == len(cases_between(span.first_day, span.last_day))
    latest = two_areas.series.observed[two_areas.series.latest]
    assert latest == in_weeks(2024, 9, 9, "north") + in_weeks(2024, 9, 9, "south")
    new = Counter(case.onset_date for case in COUNTED if (AS_OF - case.report_date).days < 7)
    assert whole.newly_reported == new


def test_past_years_are_the_same_weeks_but_for_those_excluded(pages):
    series = pages[0].series
    week_6, week_53 = series.place_of(FIRST_DAY), series.place_of(date(2020, 12, 31))
    past = series.past_counts(np.array([week_6]))[:, 0]
    wanted = [in_weeks(2023, 6, 6), np.nan, *(in_weeks(year, 6, 6) for year in (2021, 2020, 2019)), np.nan, np.nan]
    np.testing.assert_array_equal(past, wanted)
    assert series.past_counts(np.array([week_53]))[0, 0] == in_weeks(2019, 52, 52)


def test_each_area_has_its_cases_its_usual_count_and_its_residents(pages):
    found = {area.area: (area.cases, area.usual, area.population) for area in pages[0].areas}
    residents = RESIDENTS | {"all": sum(RESIDENTS.values()), "unknown": None}
    assert found == {
        area: (
            in_weeks(2024, 6, 9, area),
            statistics.median(in_weeks(year, 6, 9, area) for year in (2019, 2020, 2021, 2023)),
            residents[area],
        )
        for area in residents
    }


@pytest.mark.parametrize(("page", "areas"), [(0, ["all"]), (1, ["north", "south"])])
def test_the_usual_cases_are_those_of_the_same_areas_in_three_years_before(pages, page, areas):
    def by_sex(first, last):
        cases = [case for area in areas for case in cases_between(first, last, area)]
        kept = [case for case in cases if not EXCLUDED[0] <= case.onset_date <= EXCLUDED[1]]
        return Counter(case.sex.lower() if isinstance(case.sex, str) else None for case in kept)

    now, usual = by_sex(FIRST_DAY, LAST_DAY), by_sex(FIRST_DAY - timedelta(1095), FIRST_DAY - timedelta(1))
    traits = pages[page].traits.by_column["sex"]
    found = {each.value and each.value.lower(): (each.cases, each.usual) for each in traits}
    assert found == {sex: (now[sex], usual[sex]) for sex in ("f", "m", None)}


@pytest.mark.parametrize(
    "of_pages",
    [
        [("north", "south", ODD_AREA), ("south",), ("north", "unknown", ODD_AREA)],
        [("north", "south", "unknown", ODD_AREA)],
    ],
)
def test_pages_that_share_areas_each_count_their_own(snapshot, of_pages):
    for areas, figures in zip(of_pages, figures_of(snapshot, NAME, *of_pages), strict=True):
        assert figures.subject.areas == areas
        for series in (figures.series, figures.days):
            for place in range(max(series.first_known, series.running - 8), series.running + 1):
                span = series.span_of(place, place)
                wanted = sum(len(cases_between(span.first_day, span.last_day, area)) for area in areas)
                assert (series.observed[place], series.areas_unknown[place]) == (wanted, 0)
        span = figures.subject.span
        assert figures.traits.cases == sum(len(cases_between(span.first_day, span.last_day, area)) for area in areas)


def test_the_page_answers_in_words_keeps_names_as_text_and_holds_no_record(snapshot, pages):
    page = Drawer(snapshot, Disclosure()).condition_page(pages[0], [], {})
    words = words_of(page)
    assert f"{in_weeks(2024, 9, 9)} cases in the week of 26 February, after {in_weeks(2024, 8, 8)} in" in words
    assert "lies in the epidemic zone" in words
    assert words.count("stands out:") == 1
    assert 'food "<u>eggs" stands out' in words
    assert f"north {in_weeks(2024, 6, 9, 'north')} " in words
    assert "too many: remark." in words
    assert [text for text in ("Secret", "<b>&", '<b>"', "<u>", "<i>", "<script", "http") if text in page] == []
    assert "likely final count" in words
    assert 'class="map"' in page


def test_a_masked_page_is_the_same_whatever_the_counts_within_their_bands(snapshot, pages):
    def page_with(nudged):
        figures = pages[0]
        series = replace(figures.series, observed=nudged(figures.series.observed))
        areas = [replace(area, cases=int(nudged(area.cases)), usual=nudged(area.usual)) for area in figures.areas]
        figures = replace(figures, series=series, areas=areas, traits=None)
        return Drawer(snapshot, Disclosure(Mask(5), shows_notes=False)).condition_page(figures, [], {})

    lowest = page_with(lambda counts: np.where(np.less(counts, Disclosure(Mask(5)).floor), 1, counts // 5 * 5))
    assert lowest == page_with(lambda counts: counts // 5 * 5 + 4)
    assert "Endemic channel" in lowest
    assert [
        words for words in ("likely final", "reported in", "Cases each day", "quartiles of 1") if words in lowest
    ] == []


def who_with(disclosure=Disclosure(), **columns):  # noqa: B008
    by_column = {name: [Trait(*trait) for trait in traits] for name, traits in columns.items()}
    return who_of(Traits("cases", by_column, usual_is_from_here=True, withheld=[]), disclosure)


def test_a_mask_leaves_no_small_count_or_its_share_among_who():
    masked = Disclosure(Mask(5))
    whos = [who_with(masked, food=[("eggs", 30, 100), ("fish", few, 100), ("none", 10, 800)]) for few in (0, 1, 4)]
    assert whos[0] == whos[1] == whos[2]
    assert whos[0].answer == 'food "eggs" is commoner than usual.'


def test_too_few_cases_to_compare_never_reads_as_nothing_stands_out():
    assert "cannot be compared" in who_with(sex=[("f", 4, 500), ("m", 0, 500)]).answer
    assert "cannot be compared" in who_with(sex=[("f", 400, 5), ("m", 0, 5)]).answer
    assert who_with(sex=[("f", 20, 500), ("m", 20, 500)]).answer == "Nothing stands out from the usual cases."


def test_a_value_that_hardly_anybody_has_is_not_named():
    (breakdown,) = who_with(job=[("cook", 20, 500), ("clerk", 20, 500), ("the mayor", 1, 0)]).breakdowns
    assert [row.label for row in breakdown.rows] == ["cook", "clerk", "Other values"]


def test_monthly_counts_by_stratum_with_a_gap_no_area_and_little_history(records):
    months = pd.period_range("2023-01", "2023-12", freq="M").delete(5)
    counts = pd.DataFrame(
        [
            (month.start_time, month.end_time.normalize(), sex, count)
            for month in months
            for sex, count in (("f", 70 if month.month == 12 else 10), ("m", 20))
        ],
        columns=["period_start", "period_end", "sex", "observed"],
    ).assign(condition="mumps", period="month", stratified_by="sex")
    with records(counts=counts) as snapshot:
        words = words_of(Drawer(snapshot, Disclosure()).condition_page(*figures_of(snapshot, "mumps"), [], {}))
    assert "90 cases in December 2023, after 30 in November 2023. No later count is known." in words
    assert 'Sex "f" stands out: 70 of 90 (78%), against 33%' in words
    for said in ("no data", "There is no endemic channel", "The records name no area."):
        assert said in words


@pytest.mark.slow
def test_episodes_are_described_by_their_persons_and_a_stopped_feed_is_said(records):
    persons = pd.DataFrame({"person_id": list("abcdefgh"), "birth_date": date(2010, 1, 1), "area": "north"})
    persons["follow_up_start"] = date(2020, 1, 1)
    episodes = persons[["person_id"]].assign(condition="gout", start_date=date(2021, 5, 4), end_date=date(2021, 5, 9))
    with records(persons=persons, episodes=episodes) as snapshot:
        words = words_of(Drawer(snapshot, Disclosure()).condition_page(*figures_of(snapshot, "gout"), [], {}))
    assert "8 episodes in the week of 3 May 2021. There has been none since." in words
    assert "5-14 8 100%" in words
    assert "may only mean that nothing was sent" in words
