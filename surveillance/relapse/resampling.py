"""A study's bootstrap intervals, for the cohort as a whole."""

import numpy as np
import pandas as pd

from surveillance.methods.relapse.bootstrap import bootstrap, resampled_totals
from surveillance.methods.relapse.estimates import Estimate
from surveillance.relapse.indicators import groups_of
from surveillance.relapse.rows import rows_of
from surveillance.relapse.tallies import BASES, Tallies
from surveillance.settings.study import Study
from surveillance.store import Store

DEFAULT_DRAWS = 999
SMALL_COHORT = 10_000  # up to here the default draws take a fraction of a second
_SETS = {"all": -2, "relapses": -1, "first": 0}


def bootstrap_rows(store: Store, whole: Tallies, study: Study, persons: int) -> list[pd.DataFrame]:
    if study.bootstrap == 0 or persons == 0:
        return []
    if study.bootstrap is None and persons > SMALL_COHORT:
        note = f"Not drawn by default for over {SMALL_COHORT:,} persons: set bootstrap = {DEFAULT_DRAWS}."
        measure = "rate_ratio" if study.exposure else "incidence_density"
        return [rows_of([Estimate(measure, np.nan, "bootstrap", note=note)], ["all"])]

    totals = store.frame("relapse/person_totals")
    # The SQL numbers the sets of episodes from -2, and cells count from 0.
    cell = totals["episode_set"].to_numpy(dtype=np.int64) + 2
    episodes = whole.labels("episodes")
    places = [2 + (_SETS[name] if name in _SETS else int(name)) for name in episodes]
    resampled = resampled_totals(
        totals["person"].to_numpy(dtype=np.int64),
        cell,
        totals[[f"{basis}_{i}" for basis in BASES for i in range(4)]].to_numpy(),
        max(places) + 1,
        study.bootstrap or DEFAULT_DRAWS,
        study.seed,
    )[:, places]
    found = []
    for basis, drawn in zip(BASES, np.split(resampled, 2, axis=2), strict=True):
        found += bootstrap(whole.arms(basis), drawn * whole.scale(basis), groups_of(study), study.confidence)
    return [rows_of(found, episodes)]
