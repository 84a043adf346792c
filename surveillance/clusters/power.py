"""Power studies: how often a test finds a simulated epidemic, and how often it finds one that is not there."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from surveillance.clusters.factors import Row, attempt, factor_rows
from surveillance.clusters.investigation import Request, prepare, request
from surveillance.clusters.options import ControlOptions
from surveillance.methods.clusters.finding import Draws
from surveillance.simulate.epidemic import Epidemic, simulate_epidemic

DEFAULT_SIDE = 10.0
DEFAULT_REPLICATES = 199
_VERDICTS = ["significant", "doubtful", "not_significant", "not_assessed"]


def power_study(
    method: str, epidemic: Epidemic, runs: int, seed: int, measures: tuple[str, ...] = ("power", "size"), **options: Any
) -> pd.DataFrame:
    """One row for each measure and each step of the factors. A run that cannot be assessed finds nothing."""
    factors = [f"factor_{number}" for number in range(1, len(epidemic.factor) + 1)]
    asked = request(method, {"replicates": DEFAULT_REPLICATES, "factor": factors} | options)
    if "points" in asked.test.needs(asked.inquiry, asked.geography) and not epidemic.side:
        epidemic = epidemic.model_copy(update={"side": DEFAULT_SIDE})
    rows = pd.DataFrame(
        {"measure": measure} | row
        for measure in measures
        for run in range(runs)
        for row in _one_run(asked, epidemic, np.random.default_rng([seed, run]), clustered=measure == "power")
    )
    verdicts = {verdict: rows["verdict"] == verdict for verdict in _VERDICTS}
    by_formula = rows.reindex(columns=["p_formula"])["p_formula"].astype(np.float64) < 0.05
    counted = rows[["measure", "route", "factors"]].assign(runs=1, **verdicts, rate_by_formula=by_formula / runs)
    table = counted.groupby(["measure", "route", "factors"], sort=False, as_index=False).sum()
    rate = table["significant"] / runs
    table.insert(8, "rate", rate)
    table.insert(9, "standard_error", np.sqrt(rate * (1 - rate) / runs))
    table["rate_by_formula"] = table["rate_by_formula"].round(9) if asked.test.formula else np.nan
    table.insert(0, "cases", epidemic.cases)
    table.insert(1, "beta", epidemic.beta)
    return table


def _one_run(asked: Request, epidemic: Epidemic, generator: np.random.Generator, *, clustered: bool) -> Iterator[Row]:
    simulated = simulate_epidemic(epidemic, generator, clustered=clustered)
    seed = int(generator.integers(2**32))
    inquiry = asked.inquiry.model_copy(update={"start": epidemic.start, "end": simulated.last_day, "seed": seed})
    asked = replace(asked, inquiry=inquiry)
    if isinstance(inquiry, ControlOptions):
        asked = replace(asked, controls=simulate_epidemic(epidemic, generator, clustered=False).cases[["x", "y"]])
    sample = prepare(asked, simulated.cases, is_counts=False)
    whole = attempt(partial(asked.test.run, sample, inquiry, Draws(seed, inquiry.replicates)))
    return factor_rows(asked.test, sample, inquiry, whole)
