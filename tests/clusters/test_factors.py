import numpy as np
import pandas as pd
import pytest

import surveillance
from surveillance import InputError
from tests.clusters.in_memory import cluster

KNOX = {"space": 1, "days": 5, "replicates": 199}


@pytest.fixture(scope="module")
def cases():
    """Customers of one shop fall ill near it in one fortnight; everyone else anywhere, at any time."""
    generator = np.random.default_rng(4)
    shop = np.arange(160) < 40
    return pd.DataFrame(
        {
            "onset_date": np.datetime64("2024-01-01")
            + np.where(shop, 100, 0)
            + generator.integers(np.where(shop, 14, 365)),
            "x": generator.uniform(0, np.where(shop, 2, 10)),
            "y": generator.uniform(0, np.where(shop, 2, 10)),
            "ate_at_shop": np.where(shop, "yes", "no"),
            "sex": np.tile(["female", "male"], 80),
            "age": np.where(np.arange(160) % 10 == 9, np.nan, np.arange(160) % 80),
            "strain": np.tile(["B", "C", "b", "W"], 40),
        }
    )


def steps(result, route="general"):
    rows = result.factors[result.factors["route"] == route]
    return list(zip(rows["factors"], rows["cases"], strict=True))


def test_significance_vanishes_with_the_factor_that_explains_it(cases):
    result = cluster("knox", cases, factor=["sex=female", "ate at shop"], **KNOX)
    assert steps(result) == [("all cases", 160), ("sex=female", 80), ("sex=female & ate_at_shop", 20)]
    assert result.factors["verdict"][:3].tolist() == ["significant", "significant", "not_significant"]


@pytest.mark.parametrize(
    ("method", "options"),
    [("knox", KNOX), ("scan", {"window": 14}), ("grimson", {"days": 14}), ("jacquez", {}), ("mantel", {})],
)
def test_a_step_is_the_test_of_its_cases_over_the_whole_span(cases, method, options):
    step = cluster(method, cases, factor="sex=male", **options).factors.iloc[1]
    span = {"start": cases["onset_date"].min(), "end": cases["onset_date"].max()}
    alone = cluster(method, cases[cases["sex"] == "male"], **span, **options)
    assert (step["statistic"], step["expected"], step["p_value"]) == (alone.statistic, alone.expected, alone.p_value)


def test_the_first_cases_are_taken_afresh_at_each_step(cases):
    table = cluster("scan", cases, window=14, factor="sex=female", first=[50, 100], replicates=99).factors
    assert table[["first", "cases"]].fillna(0).to_numpy().tolist() == [
        [0, 160],
        [0, 80],
        [50, 50],
        [50, 50],
        [100, 100],
        [100, 80],
    ]
    assert table["reason"].iloc[-1] == "There are only 80 such cases."
    earliest = cases[cases["sex"] == "female"].sort_values("onset_date")[:50]
    alone = cluster("scan", earliest, window=14, start=cases["onset_date"].min(), replicates=99)
    assert table.loc[3, ["statistic", "expected"]].tolist() == [alone.statistic, alone.expected]


def test_each_group_that_the_factors_form(cases):
    result = cluster("knox", cases, factor=["ate_at_shop", "age>=40"], by_group=True, **KNOX)
    assert steps(result)[1:] == [
        ("ate_at_shop", 40),
        ("not ate_at_shop", 120),
        ("ate_at_shop & age>=40", 0),
        ("ate_at_shop & not age>=40", 36),
        ("not ate_at_shop & age>=40", 72),
        ("not ate_at_shop & not age>=40", 36),
    ]
    assert result.factors["reason"][3].startswith("Too few cases: 0")
    assert result.notes == ("age is blank for 16 cases, taken not to have the factor.",)


def test_the_conclusion_is_of_the_last_steps_whatever_their_names(cases):
    shops = cases.assign(shop=np.where(cases.index < 80, "Eggs", "Fish & Chips"))
    text = " ".join(f"{cluster('knox', shops, factor='shop', **KNOX):table}".split())
    assert "The clustering stays among cases with shop=Eggs." in text
    text = " ".join(f"{cluster('knox', cases, factor=['sex=female', 'ate_at_shop'], **KNOX):table}".split())
    assert "The significance vanishes" in text


def test_a_bare_column_gives_a_row_for_each_value(cases):
    assert steps(cluster("knox", cases, factor="strain", **KNOX))[1:] == [
        ("strain=B", 80),
        ("strain=C", 40),
        ("strain=W", 40),
    ]


def test_knox_s_particular_route_keeps_every_case(cases):
    result = cluster("knox", cases, factor="ate_at_shop", **KNOX)
    _, general, particular = result.factors.to_dict("records")
    assert particular["statistic"] == general["statistic"]
    assert particular["expected"] == pytest.approx(result.expected * (40 * 39) / (160 * 159))
    assert particular["verdict"] == "significant"


def test_a_common_factor_alone_fools_grimson_s_formula_and_not_the_shuffles():
    generator = np.random.default_rng(1)
    cases = pd.DataFrame(
        {"x": generator.random(400), "y": generator.random(400), "common": generator.random(400) < 0.9}
    )
    particular = cluster("grimson", cases, grid=0.1, factor="common").factors.iloc[-1]
    assert particular["route"] == "particular"
    assert particular["p_formula"] < 0.001
    assert particular["p_value"] > 0.05


def test_controls_stay_at_every_step(cases):
    result = cluster("cuzick-edwards", cases, control="ate_at_shop=no", factor="sex=female", first=10)
    assert (result["controls"], result.verdict) == (120, "significant")
    assert result.factors["cases"].tolist() == [40, 20, 10, 10]
    kept = cases[(cases["ate_at_shop"] == "no") | (cases["sex"] == "female")]
    assert result.factors["statistic"][1] == cluster("cuzick-edwards", kept, control="ate_at_shop=no").statistic


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        ("SEX=Female", 80),
        ("sex!=female", 80),
        ("age=3", 2),
        ("age!=3", 142),
        ("age<10", 18),
        ("onset_date>=2024-01-01", 160),
        ("onset_date>=2024-1-1", 160),
        (["strain=b", "strain=W"], 120),
        (["strain=b", "strain=W", "sex=male"], 40),
        ({"strain": ["C", "W"]}, 80),
    ],
)
def test_where(cases, where, kept):
    assert cluster("knox", cases, where=where, **KNOX).cases == kept


def test_unless_drops_rows_of_a_file_before_they_are_checked_and_of_its_controls(cases):
    with_a_bad_row = cases.astype({"onset_date": "str"})
    with_a_bad_row.loc[1, "onset_date"] = "soon"
    result = surveillance.cluster("cuzick-edwards", with_a_bad_row[:40], controls=cases[40:], unless="sex=male")
    assert (result.cases, result["controls"]) == (20, 60)


def test_text_is_compared_whatever_its_case_and_quotes(cases):
    streets = cases.assign(street=np.tile(["Straße", "STRASSE", "x');--", None], 40))
    assert [cluster("knox", streets, where=each, **KNOX).cases for each in ("street=straße", "street!=x');--")] == [
        80,
        80,
    ]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"factor": "sx=female"}, 'no column "sx". Did you mean "sex"'),
        ({"where": "sex=femal"}, 'No row has "sex=femal". Did you mean "female"'),
        ({"where": ["sex=male", "sex=femal"]}, 'No row has "sex=femal"'),
        ({"where": "strain>2024-01-01"}, 'holds "B", which is not a date'),
        ({"where": "strain"}, "Give a value"),
        ({"where": "sex="}, "a value must follow"),
        ({"factor": "strain>3"}, 'holds "B", which is not a number'),
        ({"factor": "age>old"}, '"old" is not a number'),
        ({"where": "onset_date>03/04/2024"}, "YYYY-MM-DD"),
        ({"factor": "age"}, "too many to test each"),
        ({"by_group": True}, "needs a factor"),
    ],
)
def test_a_criterion_that_cannot_be_meant_is_refused(cases, options, message):
    with pytest.raises(InputError, match=message):
        cluster("knox", cases, **KNOX, **options)
