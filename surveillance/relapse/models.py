"""A study's regression models, crude and adjusted."""

import numpy as np
import pandas as pd

from surveillance.methods.arrays import Floats, Ints
from surveillance.methods.relapse import notes
from surveillance.methods.relapse.estimates import Estimate
from surveillance.methods.relapse.regression import MODELS, Adjusters, Pieces, regressions
from surveillance.relapse.cohort import CohortTables
from surveillance.relapse.columns import Adjuster
from surveillance.relapse.persons import UNKNOWN
from surveillance.relapse.rows import rows_of
from surveillance.settings.study import Study
from surveillance.store import Relation, Store


def adjusted_for(adjusters: list[Adjuster]) -> str:
    """What the adjusted models' rows have in `stratified_by`."""
    return " + ".join(adjuster.column for adjuster in adjusters)


def model_rows(store: Store, cohort: CohortTables, study: Study, adjusters: dict[str, Adjuster]) -> list[pd.DataFrame]:
    if not study.exposure:
        blanks = [Estimate(measure, np.nan, note=notes.NO_EXPOSURE) for measure in MODELS]
        return [rows_of(blanks, ["all"])]

    pieces = _read_pieces(store.select("relapse/model_pieces", cohort=cohort))
    parts = [rows_of(regressions(pieces, None, study.confidence), ["all"])]
    if adjusters:
        estimates = regressions(pieces, _read_adjusters(store, cohort, adjusters), study.confidence)
        parts.append(rows_of(estimates, ["all"], adjusted_for(list(adjusters.values()))))
    return parts


def _read_pieces(rows: Relation) -> Pieces:
    table = rows.arrow()
    return Pieces(**{column: table[column].to_numpy() for column in table.column_names})


def _read_adjusters(store: Store, cohort: CohortTables, adjusters: dict[str, Adjuster]) -> Adjusters:
    """Profiles are to the columns adjusted for what strata are to those stratified by."""
    factors = list(adjusters)
    with store.select("relapse/strata", candidates=cohort.candidates, factors=factors).as_table("profiles") as strata:
        profiles = strata.frame().sort_values("stratum")
        persons = store.select("relapse/persons", candidates=cohort.candidates, strata=strata, factors=factors).frame()
    profile_of_person = np.zeros(cohort.candidates.count() + 1, dtype=np.int64)
    profile_of_person[persons["person_id"]] = persons["stratum"] - 1

    categories: list[Ints] = []
    numbers: list[Floats] = []
    for factor, adjuster in adjusters.items():
        values = profiles[factor]
        if adjuster.is_continuous:
            # Those with a blank stay in the model, as a category with a rate of its own.
            is_blank = values == UNKNOWN
            known = pd.to_numeric(values.mask(is_blank)).astype(float)
            numbers.append(np.asarray(known.fillna(known.mean()).fillna(0), dtype=float))
            categories.append(is_blank.to_numpy().astype(np.int64))
        else:
            categories.append(pd.factorize(values)[0].astype(np.int64))
    return Adjusters(profile_of_person, categories, numbers)
