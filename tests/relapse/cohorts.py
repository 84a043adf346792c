"""Cohorts and shorthand that the relapse tests and benchmarks share."""

from contextlib import contextmanager
from datetime import date
from functools import partial

import numpy as np
import pandas as pd

from surveillance.relapse import run_study
from surveillance.settings import Settings
from surveillance.store import as_known, scratch
from tests.relapse import twin
from tests.sites import table

AS_OF = date(2025, 1, 1)
DAY_0 = np.datetime64("2020-01-01")


def put(store, **kinds):
    """Straight into the tables, for records that need no checking. Episodes are of "asthma", exposures to "smoke"."""
    for kind, rows in kinds.items():
        rows = table(rows) if isinstance(rows, str) else rows
        names = {"episodes": {"condition": "asthma"}, "exposures": {"exposure": "smoke"}}.get(kind, {})
        rows = rows.assign(**{column: name for column, name in names.items() if column not in rows})
        for column in set(rows) - set(store.table(kind).columns()):
            store.execute(f'ALTER TABLE {kind} ADD "{column}" VARCHAR')
        with store.from_python(rows.assign(feed=kind, load_id=1)) as given:
            store.table(kind).append(given)
    store.execute("INSERT OR IGNORE INTO conditions SELECT DISTINCT condition_key(condition), condition FROM episodes")


@contextmanager
def studying():
    """A function from records and a study's settings to its result, on one store in memory."""
    with scratch() as store:

        def study(records, gap_days=0, as_of=AS_OF, **options):
            store.execute("DELETE FROM persons; DELETE FROM episodes; DELETE FROM exposures; DELETE FROM conditions")
            put(store, **records)
            chosen = {"name": "study", "condition": "asthma", "bootstrap": 0} | options
            if "exposures" in records:
                chosen.setdefault("exposure", "smoke")
            conditions = {chosen["condition"]: {"gap_days": gap_days}}
            settings = Settings.model_validate({"conditions": conditions, "study": [chosen]})
            with as_known(store, settings, as_of) as snapshot:
                return run_study(snapshot, settings.studies[0])

        yield study


def row(indicators, measure, episodes="all", group="total", interval=None, stratum=None, by=None):
    """The one row with these keys. With no interval named, the first of the measure's."""
    found = indicators[
        (indicators["measure"] == measure)
        & (indicators["episodes"] == str(episodes))
        & (indicators["group"] == group)
        & (indicators["stratum"].fillna("") == (stratum or ""))
        & ((indicators["stratified_by"].fillna("") == (by or "")) | (stratum is not None and by is None))
    ]
    if interval:
        found = found[found["interval"] == interval]
        assert len(found) == 1
    return found.iloc[0]


def limits(found):
    return [found["estimate"], found["lower"], found["upper"]]


def thesis_cohort(exposed, unexposed, persons=1000):
    """So many of each arm relapse once, so many again, and so on. Relapse j runs from day 120 j - 60 to day 120 j."""
    episodes = [
        (f"{arm}{person}", DAY_0 + max(120 * order - 60, 0), DAY_0 + 120 * order)
        for arm, counts in (("e", exposed), ("u", unexposed))
        for order, count in enumerate([persons, *counts])
        for person in range(count)
    ]
    ids = [f"{arm}{person}" for arm in "eu" for person in range(persons)]
    return {
        "persons": pd.DataFrame({"person_id": ids, "follow_up_start": DAY_0, "follow_up_end": DAY_0 + 1095}),
        "episodes": pd.DataFrame(episodes, columns=["person_id", "start_date", "end_date"]),
        "exposures": pd.DataFrame({"person_id": ids[:persons], "start_date": DAY_0}),
    }


def frail_trials(trials, persons, ratio, frailty, random):
    """Trials side by side, told apart by the column `trial`, in which the true rate ratio is known.

    On each day a person has a one-day episode with a chance in proportion to their gamma proneness:
    three in two years on average, if unexposed. Half are exposed, and follow-up is one to two years.
    """
    everyone = np.arange(trials * persons)
    exposed, days = everyone % 2 == 0, random.integers(365, 731, len(everyone))
    proneness = random.gamma(1 / frailty, frailty, len(everyone)) if frailty else 1
    chance = 3 / 730 * proneness * np.where(exposed, ratio, 1)
    person, day = np.nonzero(
        (random.random((len(everyone), 730), np.float32) < chance[:, None]) & (np.arange(730) < days[:, None])
    )
    return {
        "persons": pd.DataFrame(
            {
                "person_id": everyone,
                "follow_up_start": DAY_0,
                "follow_up_end": DAY_0 + days,
                "trial": everyone // persons,
            }
        ),
        "episodes": pd.DataFrame({"person_id": person, "start_date": DAY_0 + day + 1, "end_date": DAY_0 + day + 1}),
        "exposures": pd.DataFrame({"person_id": everyone[exposed], "start_date": DAY_0}),
    }


def switching_cohort(persons, ratio, random, days=400):
    """Persons of unlike proneness who go on and off the exposure, of whom half are away for a time.

    The rate falls with time and rises with `weight`. Episodes last a day, and also come while a person is away.
    Gives the records, and each piece of time at risk as the twin finds it.
    """
    rows = {"persons": [], "episodes": [], "exposures": []}
    pieces = []
    for person in range(persons):
        entry, followed = random.integers(100), random.integers(days // 2, days)
        weight, ward = round(random.normal(70, 10), 1), random.choice(["east", "north", "west"])
        courses = np.sort(random.choice(days, 4, replace=False)).reshape(2, 2).tolist()
        absences = [np.sort(random.choice(np.arange(1, followed), 2, replace=False)).tolist()] * (person % 2)

        day = np.arange(1, followed + 1)
        exposed = np.any([(start < day) & (day <= end) for start, end in courses], axis=0)
        rate = 0.008 * random.gamma(2, 0.5) * np.exp((weight - 70) / 30 - day / days) * np.where(exposed, ratio, 1)
        episodes = [(start, start) for start in day[random.random(followed) < rate].tolist()]

        first = DAY_0 + entry
        gaps = [{"left_on": (first + a).item(), "returned_on": (first + b).item()} for a, b in absences]
        rows["persons"].append((person, first, first + followed, gaps or None, weight, ward))
        rows["episodes"] += [(person, first + start, first + end) for start, end in episodes]
        rows["exposures"] += [(person, first + start, first + end) for start, end in courses]

        at_risk = twin.days_at_risk(twin.days_followed(0, followed, absences), episodes, 0)
        for order, is_exposed, start, stop, _, event in twin.runs(at_risk, partial(twin.is_exposed, spans=courses)):
            pieces.append((person, order, start, stop, int(event), int(is_exposed), weight, ward))

    spans = ["person_id", "start_date", "end_date"]
    own = ["person_id", "follow_up_start", "follow_up_end", "follow_up_gaps", "weight", "ward"]
    records = {kind: pd.DataFrame(rows[kind], columns=own if kind == "persons" else spans) for kind in rows}
    return records, pd.DataFrame(pieces, columns=["id", "order", "start", "stop", "event", "exposed", "weight", "ward"])
