"""Every detector. Its settings key, its UDF and its `detect` method follow from its line here."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from surveillance.core.options import Options
from surveillance.methods.detectors.adaptive import AdaptiveOptions, adaptive
from surveillance.methods.detectors.cusum import CusumOptions, cusum
from surveillance.methods.detectors.ears import EarsOptions, ears, ears_history
from surveillance.methods.detectors.farrington import FarringtonOptions, farrington, farrington_history
from surveillance.methods.detectors.poisson import PoissonOptions, poisson
from surveillance.methods.detectors.scan import ScanOptions, scan
from surveillance.methods.detectors.texas import TexasOptions, texas
from surveillance.methods.periods import Period
from surveillance.methods.series import Expectation, Series, Verdicts


@dataclass(frozen=True)
class Detector:
    options: type[Options]
    judge: Callable[[Series, Expectation, Any], Verdicts]
    uses_baseline: bool = True
    """False for one that fits its own: it is handed a baseline that is unknown throughout."""
    history: Callable[[Any, Period], int] = lambda options, period: 0
    """From its options, how many periods back it looks, when that is further than the baseline."""
    cumulative: bool = False
    """Whether its evidence adds up several periods, so that its `upper` jumps about and makes a poor chart."""


DETECTORS: dict[str, Detector] = {
    "texas": Detector(TexasOptions, texas),
    "poisson": Detector(PoissonOptions, poisson),
    "cusum": Detector(CusumOptions, cusum, cumulative=True),
    "scan": Detector(ScanOptions, scan, cumulative=True),
    "adaptive": Detector(AdaptiveOptions, adaptive, cumulative=True),
    "farrington": Detector(FarringtonOptions, farrington, uses_baseline=False, history=farrington_history),
    "ears": Detector(EarsOptions, ears, uses_baseline=False, history=ears_history),
}

DEFAULT_METHODS = ("texas", "poisson", "cusum", "scan", "adaptive")
