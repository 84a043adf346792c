"""The cluster tests. A new one is a module in clusters/methods/ and a line here."""

from collections.abc import Mapping
from typing import Any

from surveillance.clusters.definition import ClusterTest
from surveillance.clusters.methods import cuzick_edwards, grimson, jacquez, knox, kulldorff, mantel, moran, scan
from surveillance.core.errors import InputError, nearest
from surveillance.core.messages import Message

TESTS: dict[str, ClusterTest[Any]] = {
    "scan": scan.TEST,
    "grimson": grimson.TEST,
    "knox": knox.TEST,
    "kulldorff": kulldorff.TEST,
    "mantel": mantel.TEST,
    "jacquez": jacquez.TEST,
    "cuzick-edwards": cuzick_edwards.TEST,
    "moran": moran.TEST,
}


def cluster_tests() -> Mapping[str, ClusterTest[Any]]:
    """Each test by its name, from which the command line makes its help and flags."""
    return TESTS


def cluster_test(method: str) -> ClusterTest[Any]:
    if method not in TESTS:
        known = Message("cluster_known_tests", " The tests are: {tests:commas}.", tests=list(TESTS))
        hint = nearest(method, TESTS) or known
        raise InputError(
            Message("cluster_unknown_test", '"{method}" is not a cluster test.{hint}', method=method, hint=hint)
        )
    return TESTS[method]
