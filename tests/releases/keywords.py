"""The keywords that no signature need show. Each is passed, and its line is given once the call has returned."""

import sqlite3
from contextlib import closing

import numpy as np
import pandas as pd

import surveillance

_random = np.random.default_rng(1)
CASES = pd.DataFrame(
    {
        "condition": "flu",
        "onset_date": pd.date_range("2024-01-01", periods=60)[_random.integers(0, 60, 80)],
        "area": _random.choice(list("abcd"), 80),
        "x": _random.integers(0, 10, 80),
        "y": _random.integers(0, 10, 80),
        "sex": _random.choice(["female", "male"], 80),
    }
)
COUNTS = pd.DataFrame({"period_start": pd.date_range("2024-01-01", periods=12, freq="7D"), "observed": 3})
AREAS = pd.DataFrame({"area": list("abcd"), "x": [0, 0, 5, 5], "y": [0, 5, 0, 5]})
NEIGHBOURS = pd.DataFrame({"area": list("abc"), "neighbour": list("bcd")})
POPULATIONS = pd.DataFrame({"area": list("abcd"), "year": 2024, "population": 1000})

# How to read a file. `sheet` suits only a workbook, and `absent_is_zero` only counts.
READING = {
    "map": {"observed": "tally"},
    "set": {"condition": "flu"},
    "day_first": True,
    "decimal": "comma",
    "sheet": "Results",
    "absent_is_zero": True,
}

DETECTORS = {
    "texas": [{"alert": 0.1, "action": 0.02}],
    "poisson": [
        {"alpha": 0.01, "min_cases": 3, "dispersion": False},
        {"baseline": "model", "model": {"years": 4, "trend": False, "population": False}},
        {"baseline": "seasonal", "seasonal": {"years": 4, "window": 2}},
        {"baseline": "trailing", "trailing": {"periods": 6, "gap": 1}},
    ],
    "cusum": [{"k": 4, "h": 5, "initial": 1, "variant": "epidat"}, {"run_length": 100}],
    "scan": [{"window": 3, "alpha": 0.1}],
    "adaptive": [{"false_alarm_rate": 0.02}],
    "ears": [{"variant": "C2", "alpha": 0.01, "periods": 5, "min_sd": 0.5}],
    "farrington": [
        {"alpha": 0.05, "years": 3, "window": 2, "seasons": 1, "outlier": 3, "trend": False, "min_recent": 0}
    ],
}

CELLS = {"over": "both", "days": 7, "areas": AREAS, "neighbours": NEIGHBOURS, "populations": POPULATIONS}
CLUSTER_TESTS = {
    "scan": [{"window": [7, 14], "step": 1, "areas": AREAS, "populations": POPULATIONS}],
    "grimson": [{**CELLS, "mark": "significant"}, {"over": "space", "grid": 3, "threshold": 5}],
    "knox": [
        {"space": 2, "days": 3, "areas": AREAS, "where": ["x<9"], "start": "2024-01-02", "end": "2024-02-27"},
        {"space": 2, "days": 3, "factor": ["sex=female"], "first": [20], "by_group": True, "seed": 2},
    ],
    "kulldorff": [{"max_radius": 3, "max_days": 7, "prospective": True, "max_clusters": 2, "areas": AREAS}],
    "mantel": [{"areas": AREAS}],
    "jacquez": [{"nearest": 2, "areas": AREAS}],
    "cuzick-edwards": [{"nearest": 2, "control": "sex=male", "areas": AREAS}, {"controls": CASES.head(30)}],
    "moran": [CELLS, {"over": "space", "grid": 3}],
}


def passing(name, function, *arguments, **options):
    function(*arguments, **options)
    for keyword in options:
        yield f"{name}({arguments[0]!r}, {keyword}=...)"


def reading_files(name, function, first, folder, **options):
    workbook, text = folder / "counts.xlsx", folder / "counts.csv"
    COUNTS.rename(columns={"observed": "tally"}).to_excel(workbook, sheet_name="Results", index=False)
    COUNTS.assign(condition="flu").to_csv(text, index=False)
    yield from passing(name, function, first, workbook, **READING, **options)
    yield from passing(name, function, first, text, encoding="cp850", **options)


def of_load(folder):
    site = surveillance.Site.create(folder / "site")
    yield from reading_files("Site.load", site.load, "counts", folder)
    feed = {"feed": "laboratory", "replace": True, "skip_bad": True, "dry_run": True}
    yield from passing("Site.load", site.load, "cases", CASES, **feed)
    # The manual allows every key of a [[feed]].
    yield from passing("Site.load", site.load, "cases", CASES, files="*", silent_after_days=3)
    with closing(sqlite3.connect(folder / "laboratory.sqlite")) as laboratory:
        AREAS.to_sql("areas", laboratory, index=False)
    url = f"sqlite:///{folder / 'laboratory.sqlite'}"
    yield from passing("Site.load", site.load, "areas", url=url, sql="SELECT * FROM areas")


def of_detect(folder):
    yield from reading_files("detect", surveillance.detect, "poisson", folder, expected=2)
    for method, calls in DETECTORS.items():
        for options in calls:
            yield from passing("detect", surveillance.detect, method, COUNTS, **options)


def of_cluster(folder):
    scan = {"window": 2, "replicates": 19}
    yield from reading_files("cluster", surveillance.cluster, "scan", folder, **scan)
    yield from passing("cluster", surveillance.cluster, "scan", CASES, report=folder / "report.html", **scan)
    yield from every_cluster_test("cluster", surveillance.cluster, CASES)


def of_site_cluster(folder):
    site = surveillance.Site.create(folder / "site")
    site.load("cases", CASES)
    # These say how to read the file of controls.
    controls = folder / "controls.csv"
    CASES.head(30).rename(columns={"x": "across"}).to_csv(controls, index=False)
    reading = {**READING, "map": {"x": "across"}, "encoding": "cp850"}
    options = {"condition": "flu", "controls": controls, "replicates": 19, "report": folder / "report.html"}
    yield from passing("Site.cluster", site.cluster, "cuzick-edwards", **options, **reading)
    yield from every_cluster_test("Site.cluster", site.cluster)


def every_cluster_test(name, function, *cases):
    for method, calls in CLUSTER_TESTS.items():
        for options in calls:
            yield from passing(name, function, method, *cases, condition="flu", replicates=19, **options)
