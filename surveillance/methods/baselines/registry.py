"""Every baseline. Its name and its settings key follow from its line here."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from surveillance.methods.baselines.given import given
from surveillance.methods.options import Options
from surveillance.methods.series import Expectation, Series


@dataclass(frozen=True)
class Baseline:
    options: type[Options]
    expect: Callable[[Series, Any], Expectation]
    history_years: Callable[[Any], float] = lambda options: 0
    """From its options, how far before a period it looks."""
    estimated: bool = True
    """Whether it is learnt from the counts, so that `min_cases` applies."""
    uses_population: bool = False
    """Whether `Series.population` is to be filled."""


BASELINES: dict[str, Baseline] = {
    "supplied": Baseline(Options, given, estimated=False),
    "fixed": Baseline(Options, given, estimated=False),
}

DEFAULT_BASELINE = "seasonal"
