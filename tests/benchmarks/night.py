"""A whole night on a large line list, with the default methods: the command `run`, from its start to its end.

There is a weekly series for every 200 cases, over six years. Each seed has its own records.
"""

import argparse
import os
import shutil
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from datetime import date, timedelta
from multiprocessing import get_context
from pathlib import Path
from statistics import mean

import numpy as np

from tests.benchmarks.commands import ROOT, timed

AS_OF, WEEKS, CASES_IN_SERIES, CASES_IN_LOAD = date(2025, 1, 6), 313, 200, 5_000_000
SETTINGS = '[[monitor]]\nname = "everything"\ncondition = "*"\n'


def line_list(seed, number, areas):
    """One condition: areas of unequal size, a season, some clumping, and an outbreak in the last week."""
    import pyarrow as pa

    rng = np.random.default_rng([seed, number])
    season = rng.uniform(0, 0.8) * np.cos(2 * np.pi * (np.arange(WEEKS) / 52.18 + rng.random()))
    mean = rng.lognormal(0, 1, (areas, 1)) * np.exp(season)
    excess = rng.choice([0.01, 0.3, 1])
    mean = rng.gamma(mean / mean.sum() * areas * CASES_IN_SERIES / excess, excess)
    mean[0, -1] += 15
    cell = rng.permutation(np.repeat(np.arange(mean.size), rng.poisson(mean).ravel()))
    onset = np.datetime64(AS_OF) - 7 * (WEEKS - cell % WEEKS) + rng.integers(0, 7, len(cell))
    return pa.table(
        {
            "condition": pa.repeat(f"condition {number}", len(cell)),
            "case_id": pa.array(np.arange(len(cell))).cast(pa.string()),
            "onset_date": onset,
            "report_date": np.minimum(onset + rng.poisson(2, len(cell)), np.datetime64(AS_OF)),
            "area": pa.array([f"{area:05}" for area in range(areas)]).take(cell // WEEKS),
            "sex": pa.array(["f", "m"]).take(rng.integers(0, 2, len(cell))),
        }
    )


def write_files(folder, seed, cases, conditions):
    import pyarrow as pa
    import pyarrow.parquet as pq

    areas, together = max(1, cases // CASES_IN_SERIES // conditions), max(1, CASES_IN_LOAD * conditions // cases)
    for first in range(0, conditions, together):
        numbers = range(first, min(first + together, conditions))
        pq.write_table(pa.concat_tables(line_list(seed, each, areas) for each in numbers), folder / f"{first}.parquet")


def command(site, source, *arguments):
    run = timed(["--site", site, *arguments], site.parent, source)
    assert run.exit_status == 0, f"{arguments[0]} failed in {source}"
    return run


def build(site, source):
    """Each version loads the files itself."""
    command(site, source, "init", site)
    (site / "surveillance.toml").write_text(SETTINGS)
    for file in sorted(site.parent.glob("*.parquet")):
        command(site, source, "load", "cases", file)
    return site


def night(site, source=ROOT, as_of=AS_OF):
    os.sync()  # or a night would wait for the disk to store what the last command wrote
    return command(site, source, "run", "--as-of", as_of, "--no-email")


def nights_of_one_seed(folder, given):
    """Each night that is asked for, by its title."""
    site = build(folder / "ours", ROOT)
    if given.parts:
        print(apart(shares_of_parts, shutil.copytree(site, folder / "parts")))
    if given.baseline:
        other = shutil.copytree(site, folder / "other")
        (other / "surveillance.toml").write_text(f'{SETTINGS}baseline = "{given.baseline}"\n')
        yield f"with {given.baseline}", night(other)
    versions = {"ours": (site, ROOT)}
    if given.beside:
        versions["beside"] = (build(folder / "beside", given.beside), given.beside)
    # The versions take turns, since a machine's speed drifts.
    for days_before in reversed(range(given.earlier_nights + 1)):
        runs = {name: night(*version, AS_OF - timedelta(days_before)) for name, version in versions.items()}
    yield from runs.items()


def timing(*steps):
    """A list that is joined by the seconds of each call of these functions, each given as a module and a name."""
    seconds = []

    def timed(function):
        def call(*arguments):
            began = time.perf_counter()
            result = function(*arguments)
            seconds.append(time.perf_counter() - began)
            return result

        return call

    for module, name in steps:
        setattr(module, name, timed(getattr(module, name)))
    return seconds


def shares_of_parts(folder):
    """What the upkeep and the pages add to a night that is run for the purpose."""
    began = time.perf_counter()
    from surveillance import Site
    from surveillance.night import backups, pages
    from surveillance.store import damage, journal

    upkeep = timing((damage, "read_through"), (damage, "digests_of"), (journal, "write_up"), (backups, "back_up"))
    drawing = timing((pages, "write_pages"))
    Site(folder).run(AS_OF, email=False)
    whole = time.perf_counter() - began
    added = [sum(part) / (whole - sum(part)) for part in (upkeep, drawing)]
    return "the checks and the backup add {:.1%}, and the pages {:.1%}".format(*added)


def apart(function, *arguments):
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(function, *arguments).result()


def report(title, runs):
    seconds, cpu = mean(run.wall for run in runs), mean(run.cpu for run in runs)
    print(f"{title:24} {seconds:5.1f} s, {cpu:5.1f} CPU s, at most {max(run.gibibytes for run in runs):.2f} GiB")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--cases", type=int, default=1_000_000, help="up to 100000000")
    parser.add_argument("--conditions", type=int, default=50)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--earlier-nights", type=int, default=0, help="run so many before the one that is timed")
    parser.add_argument("--beside", type=lambda path: Path(path).absolute(), help="a checkout of another version")
    parser.add_argument("--baseline", help="time a night with this one too")
    parser.add_argument("--parts", action="store_true", help="say what the pages, the checks and the backup add")
    given = parser.parse_args()

    runs = defaultdict(list)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for number, source in enumerate(filter(None, [ROOT, given.beside])):  # this compiles the bytecode
            command(folder / f"demo {number}", source, "demo", f"demo {number}")
        for seed in range(1, given.seeds + 1):
            apart(write_files, folder, seed, given.cases, given.conditions)
            for title, run in nights_of_one_seed(folder, given):
                report(f"seed {seed}, {title}", [run])
                runs[title].append(run)
            for site in ("ours", "parts", "other", "beside"):
                shutil.rmtree(folder / site, ignore_errors=True)

    for title, each in runs.items():
        report(f"mean, {title}", each)
    if given.beside:
        ours, theirs = (sum(run.wall for run in runs[title]) for title in ("ours", "beside"))
        print(f"{theirs / ours:.2f} times as fast")


if __name__ == "__main__":
    main()
