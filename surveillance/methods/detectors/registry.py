"""Every method. A detector's settings, UDF, `detect` method and title follow from its line here."""

from surveillance.core.messages import Message
from surveillance.methods.detectors import adaptive, cusum, ears, farrington, poisson, rule, scan, texas
from surveillance.methods.entries import Detector, Entry

DETECTORS: dict[str, Detector] = {
    "texas": texas.DETECTOR,
    "poisson": poisson.DETECTOR,
    "cusum": cusum.DETECTOR,
    "scan": scan.DETECTOR,
    "adaptive": adaptive.DETECTOR,
    "farrington": farrington.DETECTOR,
    "ears": ears.DETECTOR,
    "rule": rule.DETECTOR,
}

DEFAULT_METHODS = ("texas", "poisson", "cusum", "scan", "adaptive")

CLUSTER_SCANS: dict[str, Entry] = {
    "kulldorff": Entry(
        title=Message("kulldorff_method_title", "Kulldorff’s scan"),
        help="A cluster in space and time, which may cross the borders of areas.",
    ),
}
"""A monitor's methods that search all its areas at once, and so judge no single series."""


def is_gradual(methods: list[str]) -> bool:
    """Whether only methods for slow rises signalled, so that the latest count need not be high."""
    gradual = {name for name, detector in DETECTORS.items() if detector.gradual}
    return bool(methods) and gradual.issuperset(methods)


def method_title(method: str) -> str:
    """In the current language. A stored alert may name a method that is no longer registered."""
    entry = DETECTORS.get(method) or CLUSTER_SCANS.get(method)
    return str(entry.title) if entry else method
