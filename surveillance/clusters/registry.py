"""The cluster tests. A new one is a function from a sample to an answer, and a line here."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from surveillance.clusters import in_cells, in_cylinders, in_pairs, in_time, options
from surveillance.clusters.result import Answer
from surveillance.clusters.sample import Geography, Sample
from surveillance.clusters.sampling import Need
from surveillance.core.errors import InputError, nearest
from surveillance.methods.arrays import Bools
from surveillance.methods.clusters.finding import Draws


@dataclass(frozen=True)
class ClusterTest:
    title: str
    options: type[options.Inquiry]
    needs: Callable[[Any, Geography], set[Need]]
    run: Callable[[Sample, Any, Draws], Answer]
    tables: tuple[str, ...] = ("areas",)
    """The files that it can use besides the cases."""
    takes_counts: bool = False
    particular: Callable[[Sample, Any, Draws, list[Bools]], Answer] | None = None
    formula: str | None = None
    """The figure that holds the classical approximation to the p-value."""


def _always(*needs: Need) -> Callable[[Any, Geography], set[Need]]:
    return lambda *_: set(needs)


_WHERE_AND_WHEN = _always("points", "dates")
_CELL_TABLES = ("areas", "neighbours", "populations")

TESTS = {
    "scan": ClusterTest(
        "Scan test",
        options.ScanOptions,
        _always("dates"),
        in_time.run_scan,
        tables=("areas", "populations"),
        takes_counts=True,
        formula="p_naus",
    ),
    "grimson": ClusterTest(
        "Grimson's test",
        options.GrimsonOptions,
        in_cells.cell_needs,
        in_cells.run_grimson,
        tables=_CELL_TABLES,
        takes_counts=True,
        particular=in_cells.run_grimson_particular,
        formula="p_normal",
    ),
    "knox": ClusterTest(
        "Knox's test",
        options.KnoxOptions,
        _WHERE_AND_WHEN,
        in_pairs.run_knox,
        particular=in_pairs.run_knox_particular,
        formula="p_poisson",
    ),
    "kulldorff": ClusterTest(
        "Kulldorff's space-time permutation scan",
        options.CylinderOptions,
        _WHERE_AND_WHEN,
        in_cylinders.run_kulldorff,
        takes_counts=True,
    ),
    "mantel": ClusterTest("Mantel's test", options.Inquiry, _WHERE_AND_WHEN, in_pairs.run_mantel),
    "jacquez": ClusterTest(
        "Jacquez's nearest neighbours", options.NearestOptions, _WHERE_AND_WHEN, in_pairs.run_jacquez
    ),
    "cuzick-edwards": ClusterTest(
        "Cuzick and Edwards's test",
        options.ControlOptions,
        _always("points"),
        in_pairs.run_cuzick_edwards,
        tables=("areas", "controls"),
    ),
    "moran": ClusterTest(
        "Moran's I",
        options.CellOptions,
        in_cells.cell_needs,
        in_cells.run_moran,
        tables=_CELL_TABLES,
        takes_counts=True,
        formula="p_normal",
    ),
}


def cluster_test(method: str) -> ClusterTest:
    if method not in TESTS:
        hint = nearest(method, TESTS) or f" The tests are: {', '.join(TESTS)}."
        raise InputError(f'"{method}" is not a cluster test.{hint}')
    return TESTS[method]


def cluster_tests() -> dict[str, ClusterTest]:
    return dict(TESTS)
