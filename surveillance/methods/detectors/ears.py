"""EARS C1, C2 and C3 (Fricker et al. 2008): is this count far above the last few periods'?"""

from typing import Literal

import numpy as np
from pydantic import Field
from scipy import special

from surveillance.core.messages import Message
from surveillance.core.options import Options
from surveillance.methods.arrays import Floats
from surveillance.methods.detectors.lags import periods_before
from surveillance.methods.entries import Detector
from surveillance.methods.periods import Period
from surveillance.methods.series import Expectation, Series, Verdicts, levels, reasons
from surveillance.methods.tails import SMALLEST_P, poisson_tail

_GAP = 2  # the periods that C2 and C3 leave between the baseline and the assessed one
_SUMMED = 2  # the earlier periods whose excess C3 adds up

# Each variant's gap, summed periods and default alpha.
_VARIANTS = {
    "C1": (0, 0, 0.001),
    "C2": (_GAP, 0, 0.001),
    "C3": (_GAP, _SUMMED, 0.025),
    "C3-published": (_GAP, _SUMMED, 0.025),
}


class EarsOptions(Options):
    variant: Literal["C1", "C2", "C3", "C3-published"] = Field(
        "C1", description="C3 is R's, which judges the two periods before; C3-published adds this."
    )
    alpha: float | None = Field(None, gt=0, lt=1, description="Nominal upper tail: 0.001 for C1 and C2, 0.025 for C3.")
    periods: int = Field(7, ge=3, le=365, description="Periods in the moving baseline.")
    min_sd: float = Field(0, ge=0, description="A floor for the baseline's standard deviation.")


def ears(series: Series, baseline: Expectation, options: EarsOptions) -> Verdicts:
    gap, summed, usual_alpha = _VARIANTS[options.variant]
    z = -special.ndtri(options.alpha or usual_alpha)
    observed = series.observed[:, series.assessed]

    first = max(0, series.first_assessed - summed)
    before = periods_before(series.with_midpoints, first, options.periods + gap)
    reference = before[..., : options.periods]
    mean = reference.mean(axis=-1)
    sd = np.maximum(reference.std(axis=-1, ddof=1), options.min_sd)
    score = _score(series.observed[:, first:], mean, sd)
    excess = np.maximum(score - 1, 0)

    # From here on, only the assessed periods.
    own = series.first_assessed - first
    carried = periods_before(excess, own, summed).sum(axis=-1)
    mean, sd, score, excess = (each[:, own:] for each in (mean, sd, score, excess))

    # An infinite excess over a flat baseline must not make 0 times infinity.
    room = z - np.minimum(carried, 1e100)
    if options.variant == "C3":
        score = carried
        threshold = np.where((room < 0) & (sd == 0), 0, np.maximum(observed + sd * room, 0))
        upper = np.where(threshold < observed, 0, np.nan)
    elif options.variant == "C3-published":
        score = carried + excess
        threshold = np.where(room < 0, 0, mean + sd * (1 + room))
        upper = np.floor(threshold)
    else:
        threshold = mean + sd * z
        upper = np.floor(threshold)

    unknown = np.isnan(mean + carried)
    reason = reasons(observed.shape)
    reason[unknown] = Message(
        "ears_needs_history",
        "needs the {periods} periods before, all known",
        periods=options.periods + gap + summed,
    )
    return Verdicts(
        expected=np.where(unknown, np.nan, mean),
        statistic=observed,
        threshold=threshold,
        p_value=np.maximum(special.ndtr(-score), SMALLEST_P),
        level=levels(observed > threshold, not_assessed=unknown),
        reason=reason,
        chance=_chance(observed, mean, score, options.periods),
        upper=upper,
    )


def ears_history(options: EarsOptions, period: Period) -> int:
    return options.periods + _GAP + _SUMMED


def _score(observed: Floats, mean: Floats, sd: Floats) -> Floats:
    """Standard deviations above the mean: 0 at the mean, however flat the baseline."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(observed == mean, 0.0, (observed - mean) / sd)


def _chance(observed: Floats, mean: Floats, score: Floats, periods: int) -> Floats:
    """The normal tail is far too small on so few periods, and 0 after a run of equal counts."""
    student = special.stdtr(periods - 1, -score / np.sqrt(1 + 1 / periods))
    poisson = poisson_tail(observed, np.maximum(mean, 0.5 / periods))
    return np.asarray(np.maximum(student, poisson))


DETECTOR = Detector(
    title=Message("ears_method_title", "EARS"),
    help="A count far above the last few periods'. It needs little history.",
    options=EarsOptions,
    judge=ears,
    uses_baseline=False,
    history=ears_history,
)
