import json

import numpy as np
import pandas as pd
import pytest

import surveillance
from surveillance.methods.baselines.registry import BASELINES
from surveillance.methods.detectors.registry import DETECTORS
from surveillance.monitors.keywords import DetectKeywords
from surveillance.settings.feed import Reading
from tests.monitors.nights import assessed, weekly_counts

COLUMNS = "area,period_start,observed,expected,statistic,threshold,p_value,level,reason,alarm,reason_code,above"
TYPED = ("--counts", "1,3,2", "--start", "2024-01-01", "--period", "week")


def rows(cli, *arguments, input=None):
    result = cli("detect", *arguments, "--format", "json", input=input)
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


@pytest.mark.parametrize(
    ("method", "flags", "alarms"),
    [
        ("texas", (), {"1999-06-01": "alert", "1999-09-01": "alert", "1999-11-01": "action"}),
        ("poisson", (), {"1987-05-01": "alert"}),
        ("cusum", ("--expected", 2), {"1990-07-01": "alert"}),
        ("cusum", ("--expected", 2, "--option", "variant=epidat"), {"1990-07-01": "alert"}),
    ],
)
def test_the_epidat_manuals_files(cli, shared, method, flags, alarms):
    found = rows(cli, method, shared / "examples" / f"{method}.csv", *flags)
    assert ",".join(found[0]) == COLUMNS
    assert {row["period_start"]: row["level"] for row in found if row["alarm"]} == alarms


def test_a_typed_list_with_a_blank(cli):
    found = rows(cli, "cusum", "--counts", "12, 2,,2", "--start", "2024-01", "--period", "month", "--expected", 2)
    assert [(row["period_start"], row["observed"], row["statistic"], row["level"]) for row in found] == [
        ("2024-01-01", 12, 9, "alert"),
        ("2024-02-01", 2, 0, "none"),
        ("2024-03-01", None, None, "not_assessed"),
        ("2024-04-01", 2, 0, "none"),
    ]


def test_a_python_list_of_mmwr_weeks():
    found = surveillance.detect("poisson", [1, None, 9], start="2025-12-28", period="week", expected=2, alpha=0.01)
    assert found["period_start"].astype(str).tolist() == ["2025-12-28", "2026-01-04", "2026-01-11"]
    assert found["alarm"].tolist() == [False, False, True]


def test_areas_are_kept_apart_and_no_total_is_added(cli):
    file = "area,period_start,observed\n05,2024-01-01,1\n05,2024-01-08,9\n05,2024-01-22,1\n5,2024-01-15,2\n"
    found = rows(cli, "poisson", "-", "--expected", 2, input=file)
    assert [(row["area"], row["observed"]) for row in found] == [
        *[("05", 1), ("05", 9), ("05", None), ("05", 1), ("5", 2), ("5", None)]
    ]
    found = rows(cli, "poisson", "-", "--expected", 2, "--absent-is-zero", "--last", 3, input=file)
    assert [row["observed"] for row in found] == [9, 0, 1, 0, 2, 0]


def test_several_conditions_are_kept_apart():
    counts = pd.concat([weekly_counts("flu", a=[1, 9]), weekly_counts("mumps", a=[1, 1])])
    found = surveillance.detect("poisson", counts, expected=2, last=1)
    assert found[["condition", "alarm"]].to_numpy().tolist() == [["flu", True], ["mumps", False]]


def test_options_choose_and_set_the_baseline(cli):
    options = ["--option=baseline=trailing", "--option=trailing.periods=2", "--option=trailing.gap=0"]
    assert [row["expected"] for row in rows(cli, "poisson", *TYPED, *options)] == [None, None, 2]


def test_a_population_column_is_the_models_offset():
    counts = weekly_counts(a=[10] * 60).assign(population=[1000] * 59 + [3000])
    found = surveillance.detect("poisson", counts, last=1, model={"population": True})
    assert found["expected"].tolist() == pytest.approx([30], rel=0.02)


@pytest.mark.slow
def test_detect_and_the_night_give_the_same_verdicts(site):
    rng = np.random.default_rng(10)
    counts = weekly_counts(a=rng.poisson(4, 600), b=rng.negative_binomial(8, 0.1, 600))
    site.given(counts=counts)
    signals = assessed(site, methods=list(DETECTORS))[1].query("area != 'all'")
    figures = ["expected", "statistic", "threshold", "p_value"]
    assert set(signals["method"]) == set(DETECTORS)
    for method, night in signals.groupby("method"):
        np.testing.assert_allclose(surveillance.detect(method, counts, last=4)[figures], night[figures], rtol=1e-12)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("poison", *TYPED), 'Did you mean "poisson"'),
        (("poisson",), "either a FILE or --counts"),
        (("poisson", "missing.csv"), "missing.csv"),
        (("poisson", "--counts", "1,2"), "needs its counts, the first day"),
        (("poisson", "--counts", "1,x", *TYPED[2:]), 'row 2, observed: "x" is not a number'),
        (("poisson", "--counts", "1,x", *TYPED[2:]), "The typed counts"),
        (("poisson", "--counts", "1,-2", *TYPED[2:]), "row 2"),
        (("poisson", "--counts", "1", "--start", "2024-01-03", "--period", "week"), "starts on 2024-01-01"),
        (("poisson", "--counts", "1", "--start", "03/04/2024", "--period", "day"), "a date such as"),
        (("poisson", *TYPED, "--option", "alfa=0.1"), 'Did you mean "alpha"'),
        (("poisson", *TYPED, "--option", "alpha=5"), "less than 1"),
        (("poisson", *TYPED, "--option", "alpha"), "KEY=VALUE"),
        (("poisson", *TYPED, "--expected", "0"), "greater than 0"),
        (("poisson", *TYPED, "--expected", "nan"), "finite"),
        (("poisson", *TYPED, "--option", "baseline=supplied"), "needs a column named expected"),
        (("poisson", *TYPED, "--option", "baseline=person_time"), "needs a site"),
        (("poisson", *TYPED, "--option", "model.population=true"), "no column named population"),
        (("ears", *TYPED, "--expected", "2"), 'ears has no option "expected"'),
    ],
)
def test_bad_input_is_explained(cli, arguments, message):
    result = cli("detect", *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_help_names_every_method(cli):
    lines = [line.split(maxsplit=1) for line in cli("detect", "--help").stdout.splitlines()]
    for name, entry in [*DETECTORS.items(), ("seasonal", BASELINES["seasonal"])]:
        assert [name, entry.help] in lines


def test_the_typed_keywords_are_the_settings_of_every_method_and_baseline():
    keys = {"baseline", "min_cases", "dispersion", "exclude", *Reading.model_fields}
    keys.update(name for name, baseline in BASELINES.items() if baseline.options.model_fields)
    for detector in DETECTORS.values():
        keys.update(detector.options.model_fields)
    assert set(DetectKeywords.__annotations__) == keys


@pytest.mark.parametrize(("method", "options"), [("farrington", {"years": 3}), ("ears", {"variant": "C3"})])
def test_the_last_periods_get_the_verdicts_that_they_get_among_all(method, options):
    weeks, rng = pd.date_range("2016-01-04", periods=400, freq="7D"), np.random.default_rng(1)
    spans = {
        "whole": weeks,
        "stopped long ago": weeks[:100],
        "young": weeks[-3:],
        "with gaps": weeks[rng.random(400) < 0.9],
    }
    counts = pd.concat(
        pd.DataFrame({"area": area, "period_start": starts, "observed": rng.poisson(8, len(starts))})
        for area, starts in spans.items()
    )
    every = surveillance.detect(method, counts, **options)
    expected = every[every["period_start"] >= weeks[-5]].reset_index(drop=True)
    assert set(expected["area"]) == set(spans)
    pd.testing.assert_frame_equal(surveillance.detect(method, counts, last=5, **options), expected, check_exact=True)
