"""Patterns that no one indicator shows: median polish, dependence within a history, and episodes over time."""

import numpy as np
import pandas as pd

from surveillance.methods.relapse.arms import FREQUENCY, Basis
from surveillance.methods.relapse.estimates import Estimate, allowing_blanks, first_reason
from surveillance.methods.relapse.mean_cumulative import mean_cumulative
from surveillance.methods.relapse.means import correlation
from surveillance.methods.relapse.polish import Polish, diagnostic_slope, median_polish, with_interaction
from surveillance.relapse.report.result import PolishedTable
from surveillance.relapse.rows import rows_of
from surveillance.relapse.tallies import ORDER, Tallies
from surveillance.store import Store

# Every row has an equal voice in a polish, so an order that few reach would add noise to all the effects.
POLISH_SPELLS = 20


@allowing_blanks
def polished(tallies: Tallies, factor: str, column: str, basis: Basis) -> tuple[PolishedTable | None, pd.DataFrame]:
    """The polish of one indicator by order and one column, and its rows of the indicators."""
    cells = tallies.by(ORDER, factor)
    found = pd.DataFrame(
        {
            "order": cells.labels(ORDER).astype(int),
            "stratum": cells.labels(factor),
            "value": cells.arms(basis).frequency(),
            "spells": cells.arms("risk").at_risk(),
        }
    )[cells.labels("episodes") == "all"]
    found = found[found.groupby("order")["spells"].transform("sum") >= POLISH_SPELLS]
    table = found.pivot_table(index="order", columns="stratum", values="value")
    measure = f"{FREQUENCY[basis]}_polish"
    if min(table.shape) < 2:
        note = f"A polish needs two strata, and two orders with {POLISH_SPELLS} spells."
        return None, rows_of([Estimate(f"{measure}_overall", np.nan, note=note)], ["all"], column)

    additive = median_polish(table.to_numpy())
    refit = with_interaction(table.to_numpy(), additive)
    parts = _polish_rows(measure, additive, diagnostic_slope(additive), table, column)
    if refit:
        parts += _polish_rows(f"{FREQUENCY[basis]}_refit", refit, refit.slope, table, column)
    return PolishedTable(FREQUENCY[basis], column, table, additive, refit), pd.concat(parts)


def _polish_rows(measure: str, fit: Polish, slope: float, table: pd.DataFrame, column: str) -> list[pd.DataFrame]:
    orders, strata = table.index.astype(str).to_numpy(), table.columns.to_numpy()
    flat = "No interaction can be fitted: the overall value, the row effects or the column effects are all 0."
    whole = [
        Estimate(f"{measure}_overall", fit.overall),
        Estimate(f"{measure}_slope", slope, note=flat if np.isnan(slope) else None),
    ]
    residuals = fit.residuals.ravel()
    cells = [Estimate(f"{measure}_residual", residuals, note=first_reason((np.isnan(residuals), "An empty cell.")))]
    return [
        rows_of(whole, ["all"], column),
        rows_of([Estimate(f"{measure}_row", fit.rows)], orders, column),
        rows_of([Estimate(f"{measure}_column", fit.columns)], ["all"] * len(strata), column, strata),
        rows_of(cells, orders.repeat(len(strata)), column, np.tile(strata, len(orders))),
    ]


def dependence_rows(store: Store, episodes: np.ndarray, confidence: float) -> pd.DataFrame:
    found = store.frame("relapse/dependence").set_index("episodes").reindex(episodes)
    estimates = [
        correlation(
            f"correlation_{name}",
            found[name].to_numpy(dtype=float, na_value=np.nan),
            found[f"{name}_pairs"].to_numpy(dtype=float, na_value=0),
            confidence,
        )
        for name in ("successive_times_at_risk", "successive_lengths", "time_at_risk_and_length")
    ]
    rows = rows_of(estimates, episodes)
    # A first episode follows no other.
    return rows[~(rows["episodes"].isin(["first", "0"]) & rows["measure"].str.contains("successive"))]


def episodes_since_entry(store: Store) -> pd.DataFrame:
    """The mean cumulative number of episodes, by exposure at entry."""
    days = store.frame("relapse/since_entry").assign(followed=0.0, mean_episodes=0.0)
    for _, arm in days.groupby("exposed"):
        curve = mean_cumulative(arm["episodes"].to_numpy(), arm["exits"].to_numpy())
        days.loc[arm.index, ["followed", "mean_episodes"]] = np.column_stack(curve)
    return days.drop(columns="exits")
