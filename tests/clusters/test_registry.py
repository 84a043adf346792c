"""A cluster test is one module and one line of the registry. This file is such a module."""

import json
import subprocess
import sys
from typing import Literal

import numpy as np
import pandas as pd
import pytest
from pydantic import Field

import surveillance
from surveillance.clusters import ClusterKeywords
from surveillance.clusters.definition import Answer, Caption, ClusterTest, Highlights, always
from surveillance.clusters.options import CommonOptions
from surveillance.clusters.registry import TESTS
from surveillance.core.messages import Message
from surveillance.methods.clusters.outcome import NullDistribution, Outcome, need_cases
from surveillance.settings.feed import Reading


class WeekdayOptions(CommonOptions):
    weekday: Literal["monday", "tuesday"] = Field(description="the day that is suspected.")
    lag_days: int = Field(default=7, description="days from meal to onset.")


def run(data, options):
    need_cases(data.cases)
    meals = pd.DatetimeIndex(data.day - options.lag_days)
    on_the_day = np.asarray(meals.day_of_week == ["monday", "tuesday"].index(options.weekday))
    by_chance = options.draws.generator().binomial(data.cases, 1 / 7, options.draws.count)
    return Answer(
        Outcome(on_the_day.sum(), data.cases / 7, NullDistribution(on_the_day.sum(), by_chance, "simulation")),
        Message("toy_found", "{cases} cases ate on that day.", cases=on_the_day.sum()),
        Message("toy_statistic", "Cases on that day"),
        Highlights(rows=on_the_day, label=Message("toy_highlight", "On that day")),
        figures={"weekday": options.weekday, "meals": pd.DataFrame({"meal_date": meals[on_the_day].unique()})},
    )


TOY = ClusterTest(
    title=Message("toy_title", "The weekday test"),
    help="do cases follow one day of the week?",
    options=WeekdayOptions,
    needs=always("dates"),
    run=run,
    captions={"meals": Caption(Message("toy_meals", "Suspect meals"))},
)


@pytest.fixture
def toy(monkeypatch):
    monkeypatch.setitem(TESTS, "weekday", TOY)


def test_a_new_test_is_in_the_help_with_its_flags(cli, toy):
    for command in ("cluster", "power"):
        words = " ".join(cli(command, "--help").stdout.split())
        assert "weekday do cases follow one day of the week?" in words
        assert "--weekday [monday|tuesday] weekday: the day that is suspected." in words
        assert "--lag-days INTEGER weekday: days from meal to onset. [default: 7]" in words


def test_a_new_test_runs_with_factors_and_a_report(cli, toy, tmp_path):
    cases = "onset_date,sex\n" + "2024-01-02,f\n2024-01-09,m\n" * 5 + "2024-01-12,f\n"
    flags = ["--weekday", "monday", "--lag-days", "1", "--factor", "sex=f", "--format", "json"]
    found = json.loads(cli("cluster", "weekday", "-", *flags, "--report", tmp_path / "page.html", input=cases).stdout)
    assert (found["verdict"], found["statistic"], found["weekday"]) == ("significant", 10, "monday")
    assert [step["statistic"] for step in found["factors"]] == [10, 5]
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    for words in ("The weekday test", "10 cases ate on that day.", "<h2>Suspect meals</h2>", "2024-01-08"):
        assert words in page
    assert page.count("<img ") == 2


def test_a_new_test_has_its_options_checked_and_its_power_measured(cli, toy):
    assert "weekday needs --weekday" in cli("cluster", "weekday", "-").stderr
    assert (
        "--lag-days does not go with mantel. It is for weekday."
        in cli("cluster", "mantel", "-", "--lag-days", 1).stderr
    )
    assert surveillance.power("weekday", weekday="monday", runs=3)["runs"].tolist() == [3, 3]


def test_the_typed_keywords_are_all_that_the_tests_take():
    taken = {"report", *Reading.model_fields}
    for test in TESTS.values():
        taken |= {*test.options.model_fields, *test.files}
    assert set(ClusterKeywords.__annotations__) == taken


def test_the_program_s_help_does_not_load_the_registry():
    program = (
        "import sys; from surveillance.cli import main; main(['--help'], standalone_mode=False); "
        "assert 'surveillance.cli.cluster' in sys.modules; assert 'numpy' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program], check=True, capture_output=True)
