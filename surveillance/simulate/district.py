"""A made-up district for the demo: six years of seasons, two outbreaks, and a cohort whose relapses surge."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd

from surveillance.methods.arrays import Days, Floats
from surveillance.simulate.cohort import Cohort, draw_cohort

YEARS = 6
AREAS = pd.DataFrame(
    {
        "area": ["Northfield", "Eastbrook", "Harbour", "Old Town", "Westmoor"],
        "x": [20.0, 34.0, 24.0, 18.0, 6.0],
        "y": [34.0, 22.0, 6.0, 19.0, 18.0],
    }
)
RESIDENTS = np.array([90_000, 120_000, 70_000, 160_000, 60_000])
BORDERS = [(3, 0), (3, 1), (3, 2), (3, 4), (0, 1), (1, 2), (2, 4), (4, 0)]
SHARES = RESIDENTS / RESIDENTS.sum()
NORTHFIELD, HARBOUR = 0, 2  # their rows in AREAS


@dataclass(frozen=True)
class _Disease:
    weekly: float  # cases in the whole district, at mid-season
    swing: float  # the log of the peak over mid-season
    peak_day: int

    def daily(self, days: Days) -> Floats:
        day_of_year = (days - days.astype("datetime64[Y]")).astype(float)
        season = np.cos(2 * np.pi * (day_of_year - self.peak_day) / 365.25)
        return np.asarray(self.weekly / 7 * np.exp(self.swing * season))


NOTIFIED = {
    "Campylobacteriosis": _Disease(30, 0.4, 200),
    "Salmonellosis": _Disease(14, 0.45, 230),
    "Whooping cough": _Disease(5, 0.15, 270),
    "Measles": _Disease(0.08, 0.5, 90),
}
INFLUENZA = _Disease(40, 1.6, 35)


def simulate_district(today: date, seed: int = 1) -> dict[str, pd.DataFrame]:
    """Records of every kind up to today. The outbreaks fall in the last weeks that have ended."""
    random = np.random.default_rng(seed)
    monday = np.datetime64(today - timedelta(today.weekday()))
    days = np.arange(monday - 364 * YEARS, np.datetime64(today))
    years = np.arange(today.year - YEARS, today.year + 1)
    names = AREAS["area"].to_numpy()
    residents = pd.DataFrame({"area": names, "population": RESIDENTS})
    return {
        "areas": AREAS,
        "neighbours": pd.DataFrame(names[np.array(BORDERS)], columns=["area", "neighbour"]),
        "populations": residents.merge(pd.DataFrame({"year": years}), how="cross"),
        "cases": _line_list(days, monday, random),
        "counts": _influenza(days[days < monday][::7], random),
        **_cohort(today, monday, random),
    }


def _line_list(days: Days, monday: np.datetime64, random: np.random.Generator) -> pd.DataFrame:
    parts = []
    for condition, disease in NOTIFIED.items():
        onsets = np.repeat(days, random.poisson(disease.daily(days)))
        areas = random.choice(len(AREAS), len(onsets), p=SHARES)
        parts.append(_cases(condition, onsets, areas, random))
    # A market stall in Harbour sells bad eggs, and whooping cough spreads through a school in Northfield.
    eggs = monday - 12 + np.rint(random.gamma(4, 1.7, 46)).astype(int)
    school = monday - 28 + np.floor(28 * random.power(2.2, 24)).astype(int)
    parts.append(_cases("Salmonellosis", eggs, np.full(len(eggs), HARBOUR), random, spread=0.8, eggs=0.9))
    pupils = _cases("Whooping cough", school, np.full(len(school), NORTHFIELD), random, spread=1.2)
    parts.append(pupils.assign(age_group="0-14"))
    cases = pd.concat(parts).sort_values(["report_date", "onset_date"], kind="stable")
    cases = pd.DataFrame(cases[cases["report_date"] <= days[-1]])
    cases["case_id"] = np.char.add("c", np.arange(1, len(cases) + 1).astype(str))
    return cases


def _cases(
    condition: str,
    onsets: Days,
    areas: np.ndarray,
    random: np.random.Generator,
    spread: float = 3.5,
    eggs: float = 0.25,
) -> pd.DataFrame:
    """Homes lie about `spread` from their area's centre, and `eggs` is the share who ate eggs."""
    homes = AREAS.iloc[areas]
    count = len(onsets)
    return pd.DataFrame(
        {
            "condition": condition,
            "onset_date": onsets,
            "report_date": onsets + random.negative_binomial(2, 0.55, count),
            "area": homes["area"].to_numpy(),
            "x": random.normal(homes["x"], spread).round(2),
            "y": random.normal(homes["y"], spread).round(2),
            "sex": random.choice(["female", "male"], count),
            "age_group": random.choice(["0-14", "15-64", "65+"], count, p=[0.3, 0.5, 0.2]),
            "ate_eggs": np.where(random.random(count) < eggs, "yes", "no"),
        }
    )


def _influenza(mondays: Days, random: np.random.Generator) -> pd.DataFrame:
    mean = 7 * np.outer(SHARES, INFLUENZA.daily(mondays))
    return pd.DataFrame(
        {
            "condition": "Influenza",
            "area": np.repeat(AREAS["area"].to_numpy(), len(mondays)),
            "period_start": np.tile(mondays, len(AREAS)),
            "observed": random.negative_binomial(mean, 0.5).ravel(),
        }
    )


def _cohort(today: date, monday: np.datetime64, random: np.random.Generator) -> dict[str, pd.DataFrame]:
    start = today - timedelta(days=365 * YEARS)
    cohort = Cohort(
        persons=1500,
        exposed=(0.7,) * 5,
        unexposed=(0.45,) * 5,
        gap=(200, 110),
        length=(14, 4),
        start=start,
        enrolment_days=365 * YEARS - 30,
        until=today - timedelta(days=1),
        frailty=0.3,
    )
    persons, episodes, exposures = draw_cohort(cohort, seed=int(random.integers(1000)))
    # Wildfire smoke sets off relapses in the last week, among those who were well.
    unwell = episodes.loc[episodes["start_date"] > monday - 45, "person_id"]
    well = persons.loc[persons["follow_up_end"].isna() & ~persons["person_id"].isin(unwell), "person_id"]
    surge = pd.DataFrame({"person_id": random.choice(well, 22, replace=False), "condition": cohort.condition})
    surge["start_date"] = monday - random.integers(1, 8, len(surge))
    return {"persons": persons, "episodes": pd.concat([episodes, surge], ignore_index=True), "exposures": exposures}
