"""Kulldorff's scan with 999 replicates, from DataFrame to result, start-up and compilation aside."""

import argparse
import time
from pathlib import Path

import numpy as np
import pandas as pd

from surveillance import cluster

MENINGOCOCCAL = Path(__file__).parents[3] / "shared/data/meningococcal_cases.csv"


def even_cases(count, places, days):
    generator = np.random.default_rng(1)
    x, y = generator.uniform(0, 100, (places, 2))[generator.integers(places, size=count)].T
    return pd.DataFrame(
        {"x": x, "y": y, "onset_date": np.datetime64("2024-01-01") + generator.integers(days, size=count)}
    )


def measure(name, cases, replicates, **limits):
    cluster("kulldorff", cases, replicates=19, **limits)
    began, cpu = time.perf_counter(), time.process_time()
    result = cluster("kulldorff", cases, replicates=replicates, **limits)
    seconds, cpu = time.perf_counter() - began, time.process_time() - cpu
    print(
        f"{name}, {len(cases):,} cases: {seconds:.2f} s ({cpu:.2f} s of CPU); "
        f"statistic {result.statistic:.4f}, p = {result.p_value:.3f}"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=20_000)
    parser.add_argument("--places", type=int, default=2000)
    parser.add_argument("--days", type=int, default=60)
    parser.add_argument("--replicates", type=int, default=999)
    parser.add_argument("--real", type=Path, default=MENINGOCOCCAL, help="a line list with x and y in km")
    given = parser.parse_args()

    cases = even_cases(given.cases, given.places, given.days)
    measure("Prospective", cases, given.replicates, max_radius=8.9, max_days=14, prospective=True)
    measure("Retrospective", cases, given.replicates, max_radius=8.9, max_days=14)
    if given.real.exists():
        measure(
            f"Retrospective on {given.real.name}", pd.read_csv(given.real), given.replicates, max_radius=50, max_days=30
        )
    else:
        print(f"{given.real} is not there.")


if __name__ == "__main__":
    main()
