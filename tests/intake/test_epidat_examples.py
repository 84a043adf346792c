"""The worked examples of Epidat's manual, as its users keep them, read with no flags."""

import csv
import json

import pytest

from tests.intake.tiers import slow_but
from tests.intake.writers import as_csv, as_dbf, as_xls, as_xlsx

SAVED_AS = {
    "csv": lambda rows: as_csv(rows, ";", "cp1252", "\r\n"),
    "xlsx": as_xlsx,
    "xls": as_xls,
    "dbf": lambda rows: as_dbf(rows, "cp850", code_page=2),
}


@pytest.fixture(params=slow_but(SAVED_AS, quick=["dbf"]))
def run(request, shared, cli, file):
    def on_example(command, name, *flags):
        header, *rows = csv.reader((shared / "examples" / f"{name}.csv").read_text("utf-8").splitlines())
        content = SAVED_AS[request.param]([header, *([int(cell) for cell in row] for row in rows)])
        result = cli(command, name, file(content, f"{name}.{request.param}"), *flags, "--format", "json")
        return json.loads(result.stdout)

    return on_example


def test_texas(run):
    levels = {row["period_start"]: row["level"] for row in run("detect", "texas") if row["level"] != "none"}
    assert levels == {"1999-06-01": "alert", "1999-09-01": "alert", "1999-11-01": "action"}


def test_poisson(run):
    printed = [0.4170, 0.7798, 0.6672, 0.1355, 0.0072, 0.4170, 0.4075, 0.5470, 0.6866, 0.9576, 1.0000, 0.9004]
    assert [row["p_value"] for row in run("detect", "poisson")] == pytest.approx(printed, abs=5e-5)


def test_cusum(run):
    rows = run("detect", "cusum", "--expected", 2)
    assert [row["statistic"] for row in rows] == [0, 0, 0, 1, 3, 5, 8]
    assert [row["period_start"] for row in rows if row["alarm"]] == ["1990-07-01"]


def test_scan(run):
    result = run("cluster", "scan", "--window", 3)
    assert (result["statistic"], result["p_value"]) == (45, pytest.approx(0.0137, abs=0.002))
