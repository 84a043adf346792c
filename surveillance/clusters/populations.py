"""The people at risk in each cell, from a table of populations."""

import numpy as np
import pandas as pd

from surveillance.clusters.case_data import Span
from surveillance.methods.arrays import Floats, Ints


def residents_by_year(
    populations: pd.DataFrame, areas: "pd.Index[str] | None", area_of_row: "pd.Series[str]"
) -> pd.DataFrame | None:
    """A row for each of `areas`, or without them one for all the rows' areas; a column for each year.

    None if no population of theirs is known.
    """
    # Where a total is given beside its strata, only the total counts.
    strata = populations.reindex(columns=["sex", "age_group"]).notna().sum(axis=1)
    fewest_strata = strata.groupby([populations["area"], populations["year"]]).transform("min")
    totals = populations[strata == fewest_strata].groupby(["area", "year"])["population"].sum()
    residents = totals.unstack().ffill(axis=1).bfill(axis=1)

    residents = _as_one_place(residents, area_of_row) if areas is None else residents.reindex(areas)
    return None if residents.isna().all(axis=None) else residents


def _as_one_place(residents: pd.DataFrame, area_of_row: "pd.Series[str]") -> pd.DataFrame:
    of_everywhere = area_of_row.isna().all() or (area_of_row == "all").any()
    if not of_everywhere:
        residents = residents[residents.index.isin(area_of_row.dropna().unique())]
    elif "all" in residents.index:
        residents = residents.loc[["all"]]
    return residents.sum(min_count=1).to_frame().T


def person_time(residents: pd.DataFrame, span: Span | None, edges: Ints) -> Floats:
    """Places by stretches of time: the residents, added up over each stretch's periods."""
    years = residents.columns.to_numpy(np.int64)
    year_of_period = span.starts.astype("datetime64[Y]").astype(int) + 1970 if span else years[-1:]
    # The latest figure at or before each year; before the first, the first.
    column_of_period = np.maximum(np.searchsorted(years, year_of_period, side="right") - 1, 0)
    periods_by_column = np.add.reduceat(np.eye(years.size)[column_of_period], edges[:-1])
    return np.asarray(residents.to_numpy(np.float64) @ periods_by_column.T)
