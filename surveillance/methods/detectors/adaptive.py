"""Adaptive: this period's surprise, helped by the last one's, against the false-alarm rate wanted."""

from functools import cache

import numpy as np
from pydantic import Field
from scipy import special

from surveillance.core.messages import Message
from surveillance.core.options import Options
from surveillance.methods.arrays import Bools, Floats
from surveillance.methods.detectors.lags import periods_before
from surveillance.methods.entries import Detector
from surveillance.methods.series import Expectation, Series, Verdicts, levels, reasons
from surveillance.methods.tails import SMALLEST_P, count_tail, highest_quiet_count, tail_guess

_CARRIED = 0.4  # the share of the earlier surprise that counts
# The cap stops the quiet period after an outbreak from alerting on the outbreak's evidence.
_MOST_CARRIED = 1.0


class AdaptiveOptions(Options):
    false_alarm_rate: float = Field(
        0.01, ge=1e-9, le=0.2, description="The share of quiet periods that may alert by chance."
    )


def adaptive(series: Series, baseline: Expectation, options: AdaptiveOptions) -> Verdicts:
    observed = series.observed[:, series.assessed]
    now = baseline[series.assessed]
    carried = _carried(series, baseline)
    statistic = _surprise(observed, now.expected, now.dispersion) + carried
    scores, log_tails = _by_chance()
    threshold = np.interp(-np.log(options.false_alarm_rate), -log_tails, scores)
    p_value = np.maximum(np.exp(np.interp(statistic, scores, log_tails)), SMALLEST_P)

    def signals(counts: Floats, at: Bools) -> Bools:
        mean = now.expected[at]
        score = _surprise(counts, mean, now.dispersion[at]) + carried[at]
        return np.asarray((score > threshold) & (counts > mean))

    guess = tail_guess(special.ndtr(carried - threshold), now.expected, now.dispersion)
    upper = np.maximum(highest_quiet_count(signals, guess), now.min_cases - 1)
    return Verdicts(
        expected=now.expected,
        statistic=statistic,
        threshold=np.full(observed.shape, threshold),
        p_value=p_value,
        level=levels(observed > upper),
        reason=reasons(observed.shape),
        chance=p_value,
        upper=upper,
    )


def _surprise(observed: Floats, expected: Floats, dispersion: Floats) -> Floats:
    """The normal score of the mid-p tail, which keeps to the wanted rate on average in small counts too."""
    at_least = count_tail(observed, expected, dispersion)
    more = count_tail(observed + 1, expected, dispersion)
    return -special.ndtri(np.minimum((at_least + more) / 2, 1 - 1e-16))


def _carried(series: Series, baseline: Expectation) -> Floats:
    """Evidence from the period before, or from the week before in a daily series."""
    span = 7 if series.period == "day" else 1
    observed = periods_before(series.observed, series.first_assessed, span)
    expected = periods_before(baseline.expected, series.first_assessed, span)
    dispersion = periods_before(baseline.dispersion, series.first_assessed, span)
    known = ~np.isnan(observed + expected)

    count = np.where(known, observed, 0).sum(axis=-1)
    mean = np.where(known, expected, 0).sum(axis=-1)
    variance = np.where(known, expected * dispersion, 0).sum(axis=-1)
    dispersion_of_sum = np.divide(variance, mean, out=np.ones(mean.shape), where=mean > 0)
    surprise = _surprise(count, mean, dispersion_of_sum)
    return np.clip(_CARRIED * surprise, 0, _MOST_CARRIED)


@cache
def _by_chance() -> tuple[Floats, Floats]:
    """Scores, and the log of the chance of each or more when both surprises are standard normal."""
    scores = np.linspace(-9, 39, 2401)
    carried = np.linspace(0, _MOST_CARRIED, 41)
    edges = np.r_[-np.inf, (carried[1:] + carried[:-1]) / 2, np.inf] / _CARRIED
    log_shares = np.log(np.diff(special.ndtr(edges)))
    log_tails = special.logsumexp(log_shares + special.log_ndtr(carried - scores[:, None]), axis=1)
    return scores, np.minimum(log_tails, 0)


DETECTOR = Detector(
    title=Message("adaptive_method_title", "Adaptive"),
    help="A high period, helped by the one before, at a chosen rate of false alarms.",
    options=AdaptiveOptions,
    judge=adaptive,
    cumulative=True,
)
