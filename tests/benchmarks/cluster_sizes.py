"""How often each cluster test rejects at 5% when the cases fall at random. None may pass 6.5%."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import pandas as pd

from surveillance import power
from surveillance.text.tables import as_text

LIMIT = 0.065
DESIGNS = {
    "scan": ("scan", {"window": 30}),
    "scan, three windows": ("scan", {"window": [7, 30, 60], "step": 7}),
    "grimson in time": ("grimson", {"days": 7}),
    "grimson in space": ("grimson", {"grid": 1.5}),
    "grimson in both": ("grimson", {"grid": 2.5, "days": 30}),
    "knox": ("knox", {"space": 2, "days": 30}),
    "mantel": ("mantel", {}),
    "jacquez": ("jacquez", {"nearest": 5}),
    "cuzick-edwards": ("cuzick-edwards", {}),
    "moran": ("moran", {"grid": 1.5}),
    "kulldorff": ("kulldorff", {"max_radius": 1.5, "max_days": 30, "max_clusters": 1}),
    "kulldorff, prospective": ("kulldorff", {"max_radius": 2, "max_days": 30, "max_clusters": 1, "prospective": True}),
}
WITH_A_FACTOR = ("grimson in space", "knox")


def size_of(design, runs, replicates, seed=1):
    method, options = DESIGNS[design]
    epidemic = {"cases": 100, "side": 10, "factor": [0.7] if design in WITH_A_FACTOR else []}
    table = power(method, measure="size", runs=runs, seed=seed, replicates=replicates, **epidemic, **options)
    return table.assign(test=design)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=2000)
    parser.add_argument("--replicates", type=int, default=199)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", action="append", choices=DESIGNS)
    given = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        measure = partial(size_of, runs=given.runs, replicates=given.replicates, seed=given.seed)
        table = pd.concat(pool.map(measure, given.only or DESIGNS))
    print(as_text(table[["test", "route", "factors", "not_assessed", "rate", "standard_error", "rate_by_formula"]]))
    if table["rate"].max() > LIMIT:
        raise SystemExit(f"A size is above {LIMIT:.1%}.")


if __name__ == "__main__":
    main()
