"""From a batch of series to verdicts: the one path that the night, `detect` and backtests take."""

from dataclasses import replace

import numpy as np

from surveillance.methods.arrays import Bools
from surveillance.methods.baselines.registry import BASELINES, DEFAULT_BASELINE
from surveillance.methods.detectors.registry import DETECTORS
from surveillance.methods.plan import Plan
from surveillance.methods.series import Expectation, Level, Series, Verdicts

UNKNOWN_COUNT = "the count for this period is unknown"
SHORT_HISTORY = "history is short, so the baseline is the mean of the latest periods"


def expect(series: Series, plan: Plan) -> Expectation:
    """The plan's baseline, with its rules for dispersion and for the fewest cases."""
    if plan.expected is not None:
        return _baseline("fixed", replace(series, supplied=np.full(series.observed.shape, plan.expected)), plan)
    if plan.baseline is not None:
        return _baseline(plan.baseline, series, plan)

    best, *fallbacks = ([] if series.supplied is None else ["supplied"]) + [DEFAULT_BASELINE, "trailing"]
    baseline = _baseline(best, series, plan)
    for name in fallbacks:
        missing = np.isnan(baseline.expected)
        missing[:, : series.run_up_start] = False
        if not missing.any():
            break
        fallback = _baseline(name, series, plan)
        if name == "trailing":
            fallback.reason[~np.isnan(fallback.expected)] = SHORT_HISTORY
        _fill(baseline, fallback, missing)
    return baseline


def judge(method: str, series: Series, baseline: Expectation, plan: Plan) -> Verdicts:
    """One detector's verdicts. What could not be assessed has a reason, and no figures."""
    detector = DETECTORS[method]
    if not detector.uses_baseline:
        baseline = Expectation.unknown(series)
    verdicts = detector.judge(series, baseline, plan.options(method))
    observed, now = series.observed[:, series.assessed], baseline[series.assessed]

    reason = np.where(verdicts.reason == "", now.reason, verdicts.reason)
    no_baseline = np.isnan(now.expected) & detector.uses_baseline
    reason[no_baseline] = now.reason[no_baseline]
    reason[np.isnan(observed)] = UNKNOWN_COUNT
    skipped = no_baseline | np.isnan(observed) | (verdicts.level == Level.NOT_ASSESSED)
    figures = ("statistic", "threshold", "p_value", "chance", "upper")
    return replace(
        verdicts,
        level=np.where(skipped, Level.NOT_ASSESSED, verdicts.level).astype(np.int8),
        reason=reason,
        **{name: np.where(skipped, np.nan, getattr(verdicts, name)) for name in figures},
    )


def _baseline(name: str, series: Series, plan: Plan) -> Expectation:
    entry = BASELINES[name]
    baseline = entry.expect(series, plan.options(name))
    baseline.expected[:, : series.run_up_start] = np.nan
    if entry.estimated:
        baseline.min_cases[:] = plan.min_cases
    baseline.dispersion[np.isnan(baseline.expected) | (not plan.dispersion)] = 1.0
    return baseline


def _fill(baseline: Expectation, other: Expectation, where: Bools) -> None:
    for name, matrix in vars(baseline).items():
        np.copyto(matrix, getattr(other, name), where=where)
