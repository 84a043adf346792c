"""Power studies: how often a test finds a simulated epidemic, and how often it finds one that is not there."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any, Literal, Unpack

import numpy as np
import pandas as pd

from surveillance import intake
from surveillance.clusters.factors import Row, attempt, factor_rows
from surveillance.clusters.investigation import Request, prepare, request
from surveillance.clusters.keywords import PowerKeywords, SimulationKeywords, Source
from surveillance.clusters.options import ControlOptions
from surveillance.core.options import parse
from surveillance.methods.clusters.finding import Draws
from surveillance.settings.feed import Reading
from surveillance.simulate.epidemic import Epidemic, fit_beta
from surveillance.simulate.epidemic import simulate_epidemic as draw_epidemic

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
    simulated = draw_epidemic(epidemic, generator, clustered=clustered)
    seed = int(generator.integers(2**32))
    inquiry = asked.inquiry.model_copy(update={"start": epidemic.start, "end": simulated.last_day, "seed": seed})
    asked = replace(asked, inquiry=inquiry)
    if isinstance(inquiry, ControlOptions):
        asked = replace(asked, controls=draw_epidemic(epidemic, generator, clustered=False).cases[["x", "y"]])
    sample = prepare(asked, simulated.cases, is_counts=False)
    whole = attempt(partial(asked.test.run, sample, inquiry, Draws(seed, inquiry.replicates)))
    return factor_rows(asked.test, sample, inquiry, whole)


def power(
    method: str,
    *,
    cases: int | Sequence[int] = 100,
    beta: float | Sequence[float] = 0.001,
    runs: int = 1000,
    measure: Literal["power", "size"] | None = None,
    seed: int = 1,
    **options: Unpack[PowerKeywords],
) -> pd.DataFrame:
    """A cluster test's power and size on simulated epidemics, as `surveillance power` prints them."""
    given: dict[str, Any] = dict(options)
    shape = {name: given.pop(name) for name in Epidemic.model_fields if name in given}
    pairs = product(np.atleast_1d(beta).tolist(), np.atleast_1d(cases).tolist())
    epidemics = [parse(Epidemic, shape | {"cases": n, "beta": rate}, "power") for rate, n in pairs]
    measures = (measure,) if measure else ("power", "size")
    return pd.concat(
        [power_study(method, each, runs, seed, measures, **given) for each in epidemics], ignore_index=True
    )


def simulate_epidemic(
    *, fit: Source | None = None, condition: str = "simulated", seed: int = 1, **options: Unpack[SimulationKeywords]
) -> pd.DataFrame:
    """The line list of a simple epidemic, as `surveillance simulate epidemic` prints it."""
    given: dict[str, Any] = dict(options)
    reading = {name: given.pop(name) for name in Reading.model_fields if name in given}
    if fit is not None:
        onsets = intake.read_records(fit, "cases", parse(Reading, reading, "the options"))["onset_date"].to_numpy()
        given = {"cases": onsets.size, "beta": fit_beta(onsets, max(1, given.get("initial", 1)))} | given
    cases = draw_epidemic(parse(Epidemic, given, "simulate epidemic"), np.random.default_rng(seed)).cases
    cases.insert(1, "condition", condition)
    return cases
