"""A study's bootstrap intervals, for the cohort as a whole."""

import numpy as np
import pandas as pd

from surveillance.core.messages import Message
from surveillance.methods.relapse.arms import BASES
from surveillance.methods.relapse.bootstrap import bootstrap, resampled_totals
from surveillance.methods.relapse.estimates import Estimate
from surveillance.relapse.cohort import CohortTables
from surveillance.relapse.estimation import groups_of
from surveillance.relapse.rows import rows_of
from surveillance.relapse.tallies import SET_CODES, Tallies, person_totals, set_code, total_columns
from surveillance.settings.study import Study
from surveillance.store import Store

DEFAULT_DRAWS = 999
SMALL_COHORT = 10_000  # up to here the default draws take a fraction of a second

_NOT_DRAWN = Message(
    "relapse_bootstrap_not_drawn",
    "Not drawn by default for over {persons:whole} persons: set bootstrap = {draws}.",
    persons=SMALL_COHORT,
    draws=DEFAULT_DRAWS,
)


def bootstrap_rows(
    store: Store, cohort: CohortTables, everyone: Tallies, study: Study, persons: int
) -> list[pd.DataFrame]:
    if study.bootstrap == 0 or persons == 0:
        return []
    if study.bootstrap is None and persons > SMALL_COHORT:
        measure = "rate_ratio" if study.exposure else "incidence_density"
        return [rows_of([Estimate(measure, np.nan, "bootstrap", note=_NOT_DRAWN)], ["all"])]

    episodes = everyone.labels("episodes")
    codes = np.array([set_code(name) for name in episodes])
    lowest = min(SET_CODES.values())  # codes count from here, and cells from 0
    totals = person_totals(store, cohort).frame()
    resampled = resampled_totals(
        person=totals["person_id"].to_numpy(dtype=np.int64),
        cell=totals["episode_set"].to_numpy(dtype=np.int64) - lowest,
        totals=totals[total_columns("rate") + total_columns("risk")].to_numpy(),
        cells=int(codes.max()) - lowest + 1,
        draws=study.bootstrap or DEFAULT_DRAWS,
        seed=study.seed,
    )
    rates_and_risks = np.split(resampled[:, codes - lowest], 2, axis=2)

    estimates = []
    for basis, drawn in zip(BASES, rates_and_risks, strict=True):
        in_units = drawn * everyone.scale(basis)
        estimates += bootstrap(everyone.arms(basis), in_units, groups_of(study), study.confidence)
    return [rows_of(estimates, episodes)]
