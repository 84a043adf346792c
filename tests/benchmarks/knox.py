"""Knox's test against pointpats and R's surveillance package, and its memory on many cases.

Each is timed inside its own process, on the same cases, after start-up. A peer does fewer shuffles
unless --peer-shuffles says otherwise; its time for them is then scaled up, and its set-up is not.
"""

import argparse
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd

from surveillance import cluster
from tests.clusters import in_memory

SHUFFLES = 999
FIRST_DAY = np.datetime64("2020-01-01")

# Each prints the close pairs, the seconds for one shuffle, and the seconds for all that were asked.
POINTPATS = """
import sys, time, numpy, pointpats
cases = numpy.loadtxt(sys.argv[1], delimiter=",")
space, days, shuffles = map(float, sys.argv[2:])
def timed(shuffles):
    began = time.perf_counter()
    found = pointpats.Knox(cases[:, :2], cases[:, 2:], space, days, permutations=shuffles)
    return found.statistic_, time.perf_counter() - began
timed(1)
print(*timed(1), timed(int(shuffles))[1])
"""
R = """
suppressMessages(library(surveillance)); given <- commandArgs(TRUE); cases <- read.csv(given[1], header = FALSE);
timed <- function(shuffles) system.time(found <<- knox(dist(cases[3]), dist(cases[1:2]), as.numeric(given[3]),
    as.numeric(given[2]), B = shuffles, .verbose = FALSE))[["elapsed"]];
seconds <- c(timed(1), timed(as.integer(given[4]))); cat(found$statistic, seconds)
"""


def random_cases(count):
    generator = np.random.default_rng(1)
    x, y = generator.uniform(0, 100, (2, count))
    return pd.DataFrame({"x": x, "y": y, "onset_date": FIRST_DAY + generator.integers(1000, size=count)})


def ours(count, space, days):
    """Close pairs; seconds for the test, as for the peers, and with the records checked first; peak GiB."""
    cases = random_cases(count)
    cluster("knox", cases[:300], space=20, days=days, replicates=19)
    seconds = []
    for run in (in_memory.cluster, cluster):
        began = time.perf_counter()
        result = run("knox", cases, space=space, days=days, replicates=SHUFFLES)
        seconds.append(time.perf_counter() - began)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return result["close_pairs"], *seconds, peak / 2**30


def peer(command, file, given):
    arguments = [str(each) for each in (*command, file, given.space, given.days, given.peer_shuffles)]
    ran = shutil.which(command[0]) and subprocess.run(arguments, capture_output=True, text=True, check=False)
    if not ran or ran.returncode:
        return None
    pairs, one, many = map(float, ran.stdout.split())
    return pairs, one + (many - one) * (SHUFFLES - 1) / (given.peer_shuffles - 1)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=5000)
    parser.add_argument("--many", type=int, default=100_000, help="cases for the measure of memory")
    parser.add_argument("--space", type=float, default=5, help="in a square of side 100")
    parser.add_argument("--days", type=int, default=14, help="in a span of 1,000")
    parser.add_argument("--peer-shuffles", type=int, default=50)
    parser.add_argument("--pointpats", default=sys.executable, metavar="PYTHON", help="a Python that has pointpats")
    given = parser.parse_args()

    pairs, seconds, checked, _ = ours(given.cases, given.space, given.days)
    print(f"{given.cases:,} cases, {SHUFFLES} shuffles: {seconds:.3f} s ({checked:.3f} with checks), {pairs:,} close")
    with tempfile.TemporaryDirectory() as folder:
        cases, file = random_cases(given.cases), Path(folder) / "cases.csv"
        cases.assign(onset_date=(cases["onset_date"] - FIRST_DAY).dt.days).to_csv(file, index=False, header=False)
        for name, command in {
            "pointpats": [given.pointpats, "-c", POINTPATS],
            "R": ["Rscript", "-e", " ".join(R.split())],
        }.items():
            found = peer(command, file, given)
            if found is None:
                print(f"{name}: could not be run")
            else:
                ratios = f"{found[1] / seconds:,.0f} times ours ({found[1] / checked:,.0f} with checks)"
                print(f"{name}: {found[1]:.1f} s, {ratios}, {found[0]:,.0f} close pairs")
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
        _, _, seconds, memory = fresh.submit(ours, given.many, given.space, given.days).result()
    print(f"{given.many:,} cases: {seconds:.1f} s, {memory:.2f} GiB at most")


if __name__ == "__main__":
    main()
