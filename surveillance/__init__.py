"""Disease surveillance: nightly outbreak alerts, relapse indicators and cluster tests.

The names exported here are the whole public API.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from surveillance.core.errors import InputError, SurveillanceError

if TYPE_CHECKING:
    from surveillance.clusters import ClusterResult, cluster, simulate_epidemic
    from surveillance.clusters import cluster_tests as cluster_tests  # for the command's flags: no promise
    from surveillance.intake import LoadReport
    from surveillance.monitors.detection import detect
    from surveillance.night import Night
    from surveillance.planning import power
    from surveillance.simulate.cohort import simulate_cohort
    from surveillance.site import Site

__all__ = [
    "ClusterResult",
    "InputError",
    "LoadReport",
    "Night",
    "Site",
    "SurveillanceError",
    "cluster",
    "detect",
    "power",
    "simulate_cohort",
    "simulate_epidemic",
]

# Each name's module. It is imported on first use, so that `surveillance --help` does not wait for pandas and scipy.
_HOMES = {
    "ClusterResult": "clusters",
    "LoadReport": "intake",
    "Night": "night",
    "Site": "site",
    "cluster": "clusters",
    "cluster_tests": "clusters",
    "power": "planning",
    "simulate_cohort": "simulate.cohort",
    "simulate_epidemic": "clusters",
    "detect": "monitors.detection",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version(__name__)
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
