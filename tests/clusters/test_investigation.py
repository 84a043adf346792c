import io
import json

import numpy as np
import pandas as pd
import pytest

from surveillance import InputError, cluster
from surveillance.clusters.registry import TESTS
from surveillance.simulate.epidemic import Epidemic, draw_epidemic
from tests.clusters import in_memory
from tests.sites import table

FLAGS = {
    "scan": {"window": 14},
    "grimson": {"grid": 1, "days": 7},
    "knox": {"space": 1, "days": 7},
    "kulldorff": {"max_radius": 3, "max_days": 60},
    "mantel": {},
    "jacquez": {"nearest": 10},
    "cuzick-edwards": {"control": "factor_1=0"},
    "moran": {"grid": 1},
}
SHARED_KEYS = (
    "method verdict summary cases left_out statistic expected p_value p_method replicates seed reason notes factors"
)
CHAIN = table("area neighbour\n a b\n b c\n c d\n d e\n e f\n c b")


@pytest.fixture(scope="module")
def cases():
    return draw_epidemic(
        Epidemic(cases=120, beta=0.02, side=10, inner=0.3, background=0.5, factor=(0.9,)), np.random.default_rng(1)
    ).cases


@pytest.fixture
def file(cases, tmp_path):
    cases.to_csv(tmp_path / "cases.csv", index=False)
    return tmp_path / "cases.csv"


def typed(options):
    return [word for name, value in options.items() for word in (f"--{name.replace('_', '-')}", value)]


@pytest.mark.parametrize("method", TESTS)
def test_every_test_finds_an_epidemic_and_answers_in_one_shape(cli, cases, file, method):
    printed = json.loads(cli("cluster", method, file, *typed(FLAGS[method]), "--seed", 5, "--format", "json").stdout)
    assert set(printed) >= set(SHARED_KEYS.split())
    assert (printed["method"], printed["verdict"], printed["seed"]) == (method, "significant", 5)
    result = in_memory.cluster(method, cases, seed=5, **FLAGS[method])
    assert (result.statistic, result.p_value, result["summary"]) == tuple(
        map(printed.get, ["statistic", "p_value", "summary"])
    )


@pytest.mark.parametrize("method", TESTS)
def test_a_seed_repeats_and_another_differs(method):
    quiet = draw_epidemic(Epidemic(side=10, factor=(0.5,)), np.random.default_rng(2), clustered=False).cases
    once, again, *others = (
        in_memory.cluster(method, quiet, seed=seed, replicates=199, **FLAGS[method]).p_value for seed in (1, 1, 2, 3)
    )
    assert once == again
    assert others != [once, once]


def test_knox_on_two_close_pairs(cli):
    rows = "x,y,onset_date\n0,0,2024-01-01\n1,0,2024-01-02\n100,0,2024-04-10\n101,0,2024-04-11\n"
    found = json.loads(cli("cluster", "knox", "-", "--space", 2, "--days", 2, "--format", "json", input=rows).stdout)
    assert (found["statistic"], found["expected"], found["p_value"]) == pytest.approx((2, 2 / 3, 1 / 3))
    assert found["p_poisson"] == pytest.approx(0.144, abs=0.0005)
    assert found["notes"] == ["With so few, no arrangement could be significant: at best, p = 0.33."]


@pytest.mark.parametrize("method", TESTS)
@pytest.mark.parametrize("count", [1, 3])
def test_too_few_cases(cases, method, count):
    result = in_memory.cluster(method, cases[cases["factor_1"] == 1][:count], **FLAGS[method])
    assert (result.verdict, result.p_value) == ("not_assessed", None)
    assert result.reason.startswith(f"Too few cases: {count}")


@pytest.mark.parametrize("method", ["scan", "grimson", "knox", "kulldorff", "mantel", "jacquez"])
def test_all_cases_on_one_day(cases, method):
    assert (
        "on one day"
        in in_memory.cluster(method, cases.assign(onset_date=np.datetime64("2024-03-01")), **FLAGS[method]).reason
    )


@pytest.mark.parametrize("method", [method for method in TESTS if method != "scan"])
def test_all_cases_at_one_point(cases, method):
    assert "at one point" in in_memory.cluster(method, cases.assign(x=1, y=1), **FLAGS[method]).reason


@pytest.mark.slow
@pytest.mark.parametrize("method", ["grimson", "knox", "kulldorff", "mantel", "jacquez", "moran"])
def test_cases_without_coordinates_are_counted_out(cases, method):
    gaps = cases.copy()
    gaps.loc[50:56, ["x", "y"]] = np.nan
    result, rest = (in_memory.cluster(method, each, replicates=19, **FLAGS[method]) for each in (gaps, gaps.dropna()))
    assert (result.cases, result.left_out, result.statistic) == (113, 7, rest.statistic)
    assert result.notes == ("Left out 7 cases with no coordinates.",)


@pytest.mark.parametrize(
    ("limits", "reason"),
    [
        ((0, 7), "No two cases are within a distance"),
        ((99, 7), "All cases are within a distance"),
        ((1, 999), "All cases are within 999 days"),
    ],
)
def test_a_limit_that_tells_no_pair_from_another(cases, limits, reason):
    assert in_memory.cluster("knox", cases, space=limits[0], days=limits[1]).reason.startswith(reason)


def test_areas_centres_stand_for_missing_coordinates():
    cases = table("""
        onset_date  area  longitude  latitude
        2024-01-01  a     -          -
        2024-01-02  b     -          -
        2024-03-01  c     -          -
        2024-03-02  a     20         50.05
        2024-03-03  d     -          -
    """)
    areas = table("area longitude latitude\n a 10 50\n b 10 50.089\n c 20 50")  # a to b is 9.9 km
    result = cluster("knox", cases, areas=areas, space=10, days=1)
    assert (result.cases, result.left_out, result["close_pairs"]) == (4, 1, 2)
    assert cluster("knox", cases, areas=areas, space=9.8, days=1)["close_pairs"] == 1


def test_areas_without_neighbours_are_counted_out_and_those_without_cases_are_cells():
    areas = ["a"] * 5 + ["b"] * 5 + ["e", "island", "island", None]
    result = cluster("grimson", pd.DataFrame({"onset_date": "2024-01-01", "area": areas}), neighbours=CHAIN)
    assert (result["cells"], result["marked"], result.statistic, result.p_value) == (6, 2, 1, 5 / 15)
    assert result.notes[:2] == ("Left out 1 case with no area.", "Left out 2 cases in 1 area without neighbours.")
    assert result["marked_cells"]["area"].tolist() == ["a", "b"]


def test_areas_are_marked_against_their_own_populations():
    counts = table("area observed\n a 100\n b 100\n c 10\n d 10\n e 30\n f 30").assign(year=2024)
    populations = table("area population\n f 100\n e 100\n d 100\n c 100\n b 1000\n a 1000").assign(year=2020)
    marked = [
        cluster("grimson", counts, neighbours=CHAIN, populations=each)["marked_cells"] for each in (None, populations)
    ]
    assert [each["area"].tolist() for each in marked] == [["a", "b"], ["e", "f"]]


def test_a_population_s_total_is_not_added_to_its_strata():
    counts = table("area year observed\n a 2001 50\n a 2002 50\n a 2003 50")
    populations = table(
        "area year sex population\n a 2001 - 100\n a 2002 - 100\n a 2002 f 50\n a 2003 f 50\n a 2003 m 50"
    )
    assert cluster("scan", counts, window=1, replicates=19, populations=populations)["windows"][
        "expected"
    ].tolist() == pytest.approx([50] * 3)


def test_grimson_in_time_and_in_space_and_time():
    counts = pd.MultiIndex.from_product([list("abcdef"), range(2001, 2013)], names=["area", "year"]).to_frame(
        index=False
    )
    raised = [("a", 2004), ("b", 2005), ("b", 2006), ("f", 2007)]
    counts["observed"] = [9 if cell in raised else 1 for cell in counts.itertuples(index=False)]
    in_time = cluster("grimson", counts)
    assert (in_time["cells"], in_time["marked"], in_time.statistic, in_time.p_value) == (
        12,
        4,
        3,
        pytest.approx(9 / 495),
    )
    in_both = cluster("grimson", counts, neighbours=CHAIN, over="both", threshold=8)
    assert (in_both["cells"], in_both["marked"], in_both.statistic) == (72, 4, 2)
    assert in_both["marked_cells"]["touching"].tolist() == [True, True, True, False]


def test_controls_come_from_a_file_without_dates(cases):
    ill, well = (cases[cases["factor_1"] == each] for each in (1, 0))
    apart = cluster("cuzick-edwards", ill.assign(condition="flu"), controls=well[["x", "y"]], condition="flu")
    together = cluster("cuzick-edwards", cases, control="factor_1=0")
    assert (apart.statistic, apart.expected, apart["controls"]) == (together.statistic, together.expected, len(well))


def test_mixed_conditions_are_pointed_out(cases):
    mixed = cases.assign(condition=["flu", "mumps"] * 60)
    assert "flu and mumps are tested together" in in_memory.cluster("mantel", mixed).notes[0]
    assert in_memory.cluster("mantel", mixed, condition=" FLU").cases == 60


def test_text_gives_the_verdict_first_and_csv_one_row(cli, file):
    arguments = "cluster", "knox", file, "--space", 1, "--days", 7
    assert cli(*arguments).stdout.startswith("The cases cluster more than chance would explain (p < 0.001).")
    assert pd.read_csv(io.StringIO(cli(*arguments, "--format", "csv").stdout))["cases"].tolist() == [120]
    with_factor = cli(*arguments, "--factor", "factor_1", "--format", "csv").stdout
    assert pd.read_csv(io.StringIO(with_factor))["route"].tolist() == ["general", "general", "particular"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("nox FILE", 'Did you mean "knox"'),
        ("knox FILE --space 1", "knox needs --days"),
        ("knox FILE --space -1 --days 1", "greater than or equal to 0"),
        ("knox FILE --space nan --days 1", "finite"),
        ("scan FILE --space 1", "--space does not go with scan. It is for knox."),
        ("scan FILE --window 0", "greater than 0"),
        ("scan FILE --window 5 --step 6", "would skip cases"),
        ("scan FILE --start 2024-05-01 --end 2024-04-01", "start is after end"),
        ("grimson FILE --over space", "needs --neighbours"),
        ("grimson FILE --mark above --threshold 2", "not both"),
        ("cuzick-edwards FILE", "--controls"),
        ("mantel", "Give a FILE"),
        ("mantel FILE --alert 1", "Leave FILE out"),
        ("mantel nowhere.csv", "nowhere.csv"),
    ],
)
def test_a_mistake_is_named(cli, file, arguments, message):
    result = cli("cluster", *(file if word == "FILE" else word for word in arguments.split()))
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_records_of_the_wrong_kind_are_refused(cases):
    counts = table("year observed x y\n 2001 5 0 0\n 2002 6 1 1")
    with pytest.raises(InputError, match="no coordinates"):
        cluster("mantel", cases[["onset_date"]])
    with pytest.raises(InputError, match="no column of areas"):
        cluster("moran", cases, neighbours=CHAIN)
    with pytest.raises(InputError, match="needs a line list"):
        cluster("mantel", counts)
    with pytest.raises(InputError, match="need a line list"):
        cluster("scan", counts, window=1, first=5)
