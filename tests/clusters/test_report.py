import numpy as np
import pytest

from surveillance.simulate.epidemic import Epidemic, draw_epidemic
from tests.clusters.in_memory import cluster

HOSTILE = "<b>$x^$</b>"


@pytest.fixture(scope="module")
def cases():
    cases = draw_epidemic(
        Epidemic(cases=120, beta=0.01, side=10, background=0.6, factor=(0.8,)), np.random.default_rng(1)
    ).cases
    return cases.assign(strain=np.where(cases["factor_1"], HOSTILE, "other"))


def test_the_page_gives_the_verdict_three_pictures_and_the_factors(cases, tmp_path, browser):
    path = tmp_path / "report.html"
    result = cluster("kulldorff", cases, max_radius=3, max_days=60, factor="strain", replicates=99, report=path)
    page = browser.open(path)
    assert page.inner_text("h1").startswith("The cases cluster more than chance would explain")
    assert f"{result['observed']} cases, where about" in page.inner_text(".lead")
    assert page.locator("h2").all_inner_texts() == [
        "When",
        "Where",
        "Clusters",
        "Against chance",
        "Risk factors",
        "Figures",
    ]
    assert page.locator("img").count() == 3
    assert page.locator("#factors td.factors").all_inner_texts() == ["all cases", f"strain={HOSTILE}", "strain=other"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "columns", "options", "pictures"),
    [
        ("scan", {"x": None, "y": None}, {"window": [7, 30]}, 2),
        ("knox", {"x": "longitude", "y": "latitude"}, {"space": 100, "days": 7}, 3),
        ("grimson", {}, {"grid": 2, "days": 30}, 3),
        ("cuzick-edwards", {"onset_date": None}, {"control": "factor_1=0"}, 2),
    ],
)
def test_the_page_draws_what_the_records_allow(cases, tmp_path, method, columns, options, pictures):
    records = cases.drop(columns=[old for old, new in columns.items() if new is None]).rename(columns=columns)
    cluster(method, records, replicates=99, report=tmp_path / "report.html", **options)
    assert (tmp_path / "report.html").read_text(encoding="utf-8").count("<img ") == pictures


def test_not_assessed_does_not_read_as_nothing_found(cases, tmp_path):
    cluster("mantel", cases[:2], report=tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "<h1>Not assessed</h1>" in page
    assert "Too few cases: 2" in page
    assert "Against chance" not in page
