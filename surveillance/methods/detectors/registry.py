"""Every detector. Its settings key, its UDF and its `detect` method follow from its line here."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from surveillance.methods.detectors.poisson import PoissonOptions, poisson
from surveillance.methods.options import Options
from surveillance.methods.series import Expectation, Series, Verdicts


@dataclass(frozen=True)
class Detector:
    options: type[Options]
    judge: Callable[[Series, Expectation, Any], Verdicts]
    uses_baseline: bool = True
    """False for one that fits its own: it is handed a baseline that is unknown throughout."""
    history_years: Callable[[Any], float] = lambda options: 0
    """From its options, how far before an assessed period it looks, beyond the baseline."""


DETECTORS: dict[str, Detector] = {
    "poisson": Detector(PoissonOptions, poisson),
}

DEFAULT_METHODS = ("texas", "poisson", "cusum", "scan")
