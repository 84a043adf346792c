"""Every baseline. Its name and its settings key follow from its line here."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from surveillance.core.options import Options
from surveillance.methods.baselines.given import given
from surveillance.methods.baselines.model import ModelOptions, model, model_history
from surveillance.methods.baselines.pooled import person_time, pooled_history, standardised
from surveillance.methods.baselines.seasonal import SeasonalOptions, seasonal, seasonal_history
from surveillance.methods.baselines.trailing import TrailingOptions, trailing, trailing_history
from surveillance.methods.periods import Period
from surveillance.methods.series import Expectation, Series


@dataclass(frozen=True)
class Baseline:
    options: type[Options]
    expect: Callable[[Series, Any], Expectation]
    history: Callable[[Any, Period], int] = lambda options, period: 0
    """From its options, how many periods back it looks."""
    estimated: bool = True
    """Whether it is learnt from the counts, so that `min_cases` applies."""
    uses_population: Callable[[Any], bool] = lambda options: False
    """From its options, whether it needs populations."""


BASELINES: dict[str, Baseline] = {
    "supplied": Baseline(Options, given, estimated=False),
    "fixed": Baseline(Options, given, estimated=False),
    "trailing": Baseline(TrailingOptions, trailing, trailing_history),
    "seasonal": Baseline(SeasonalOptions, seasonal, seasonal_history),
    "standardised": Baseline(Options, standardised, pooled_history, uses_population=lambda options: True),
    "person_time": Baseline(Options, person_time, pooled_history),
    "model": Baseline(ModelOptions, model, model_history, uses_population=lambda options: options.population),
}

DEFAULT_BASELINE = "model"
