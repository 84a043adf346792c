"""The rhDNase trial, against R."""

import io
import json
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from surveillance.cli import main
from surveillance.methods.relapse.regression import MODELS
from tests.relapse.cohorts import limits, row
from tests.relapse.peer import tmerge

needs_r = pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R")


@pytest.fixture(scope="module")
def printed(rhdnase_site):
    done = CliRunner().invoke(main, ["--site", str(rhdnase_site.path), "relapse", "rhdnase", "--format", "json"])
    assert done.exit_code == 0, done.output
    return pd.DataFrame(json.loads(done.stdout))


@pytest.fixture(scope="module")
def expected(shared):
    return json.loads((shared / "expected" / "relapse_rhdnase.json").read_text())


@pytest.fixture(scope="module")
def records(shared):
    return {kind: pd.read_csv(shared / "data" / f"rhdnase_{kind}.csv") for kind in ("persons", "episodes", "exposures")}


@pytest.mark.slow
def test_the_views_give_the_spells_events_and_days(rhdnase_site):
    assert rhdnase_site.rows("relapse_indicators", "sum(spells), sum(events), sum(days)") == [(956, 361, 99_709)]
    arms = "(SELECT exposed, count_if(event), sum(days) FROM exposure_time GROUP BY exposed)"
    assert rhdnase_site.rows(arms) == [(False, 206, 49_533), (True, 155, 50_176)]


@pytest.mark.slow
@needs_r
def test_tmerge_agrees_spell_by_spell(rhdnase_site, records, tmp_path):
    theirs, _ = tmerge(records["persons"], records["episodes"], 6, tmp_path)
    ours = rhdnase_site.rows("time_at_risk", "person_id::INTEGER, episode_order, days, event")
    assert ours == sorted(map(tuple, theirs.to_numpy().tolist()))


@pytest.mark.parametrize(
    ("name", "episodes"),
    [("all_episodes", "all"), ("first_episode", "first"), ("relapses", "relapses"), ("first_relapse", 1)],
)
def test_counts_ratios_and_differences(printed, expected, name, episodes):
    theirs = expected[name]
    for count in ("events", "days", "spells"):
        assert [row(printed, count, episodes, arm)["estimate"] for arm in ("exposed", "unexposed")] == theirs[count]
    for interval in ("wald", "exact", "robust"):
        ours = limits(row(printed, "rate_ratio", episodes, interval=interval))
        assert ours == pytest.approx([theirs["rate_ratio"]["estimate"], *theirs["rate_ratio"][interval]], abs=1e-7)
    for measure in ("risk_ratio", "risk_difference"):
        assert limits(row(printed, measure, episodes, interval="wald")) == pytest.approx(
            [*theirs[measure].values()], abs=1e-7
        )


def test_mantel_haenszel(printed, expected):
    adjusted = expected["mantel_haenszel_all_episodes_by_lung_function"]
    assert "rate_ratio" in adjusted
    for measure, theirs in adjusted.items():
        ours = row(printed, measure, interval="mantel_haenszel", by="lung_function")
        assert limits(ours) == pytest.approx([*theirs.values()], abs=1e-7)


def test_median_polish(printed, expected):
    theirs = expected["median_polish_of_cumulative_incidence"]
    orders, strata = theirs["rows"], theirs["columns"]

    def ours(part, episodes="all", stratum=None):
        return row(printed, f"cumulative_incidence{part}", episodes, stratum=stratum, by="lung_function")["estimate"]

    assert ours("_polish_overall") == pytest.approx(theirs["overall"])
    assert [ours("_polish_row", order) for order in orders] == pytest.approx(theirs["row"], abs=1e-7)
    assert [ours("_polish_column", stratum=each) for each in strata] == pytest.approx(theirs["column"], abs=1e-7)
    for part, name in (("", "table"), ("_polish_residual", "residuals")):
        table = [[ours(part, order, stratum) for stratum in strata] for order in orders]
        assert np.array(table) == pytest.approx(np.array(theirs[name]), abs=1e-7)


@pytest.fixture(scope="module")
def expected_models(shared):
    return json.loads((shared / "expected" / "regression_rhdnase.json").read_text())


@pytest.mark.parametrize(("name", "by"), [("crude", None), ("adjusted_for_lung_function", "lung_function")])
def test_the_four_models(printed, expected_models, name, by):
    assert list(expected_models[name]) == list(MODELS)
    for measure, theirs in expected_models[name].items():
        assert limits(row(printed, measure, by=by)) == pytest.approx(limits(theirs), abs=1e-6)
    theta = expected_models[name]["rate_ratio_negative_binomial"]["theta"]
    assert row(printed, "negative_binomial_theta", by=by)["estimate"] == pytest.approx(theta, abs=1e-6)


def test_kaplan_meier(printed, expected_models):
    assert len(expected_models["kaplan_meier"]) == 6
    for theirs in expected_models["kaplan_meier"]:
        arm = "exposed" if theirs["exposed"] else "unexposed"
        ours = row(printed, f"free_of_relapse_{theirs['days']}_days", 1, arm)
        assert limits(ours) == pytest.approx([theirs["free_of_relapse"], theirs["lower"], theirs["upper"]], abs=1e-7)


def test_the_bootstrap_is_close_to_the_robust_interval(printed):
    for measure, within in (("rate_ratio", 0.05), ("risk_ratio", 0.03), ("incidence_density", 0.03)):
        drawn, robust = (limits(row(printed, measure, interval=kind)) for kind in ("bootstrap", "robust"))
        assert drawn == pytest.approx(robust, rel=within)


@pytest.mark.slow
@needs_r
def test_the_mean_cumulative_function_is_survfits(study, records, shared):
    script = """
        library(survival); p <- read.csv("rhdnase_persons.csv"); e <- merge(read.csv("rhdnase_episodes.csv"), p)
        p$exit <- as.numeric(as.Date(p$follow_up_end) - as.Date(p$follow_up_start))
        e$day <- as.numeric(as.Date(e$start_date) - as.Date(e$follow_up_start))
        d <- tmerge(tmerge(p, p, id = person_id, tstop = exit), e, id = person_id, event = event(day))
        cat(summary(survfit(Surv(tstart, tstop, event) ~ 1, d), times = c(30, 90, 160))$cumhaz)
    """
    theirs = subprocess.run(["Rscript", "-e", script], cwd=shared / "data", capture_output=True, text=True, check=True)
    curve = study({kind: records[kind] for kind in ("persons", "episodes")}, 6, condition="exacerbation").since_entry
    ours = [curve[curve["day"] <= day]["mean_episodes"].max() for day in (30, 90, 160)]
    assert ours == pytest.approx([float(value) for value in theirs.stdout.split()], rel=1e-6)


@pytest.mark.slow
def test_the_api_gives_the_headline_and_the_report_beside_the_indicators(rhdnase_site, printed):
    indicators = rhdnase_site.relapse("rhdnase")
    assert indicators["note"].fillna("").tolist() == printed["note"].fillna("").tolist()
    assert indicators.attrs == {
        "headline": "Of 645 persons followed, 241 had a first episode and 82 relapsed. "
        "They had 120 relapses, a rate of 7.89 per 1,000 person-days at risk (95% CI 6.39 to 9.75). "
        "With rhdnase, episodes came 26% less often than without (rate ratio 0.74, 95% CI 0.57 to 0.96). "
        "One overall figure may mislead here: see the report.",
        "report": str(rhdnase_site.path / "reports" / "rhdnase" / "index.html"),
    }


@pytest.mark.parametrize("width", [390, 1200])
def test_the_report_opens_with_the_finding(printed, rhdnase_site, browser, width):
    page = browser.open(rhdnase_site.path / "reports" / "rhdnase" / "index.html", width)
    assert page.inner_text(".lead").startswith(
        "With rhdnase, episodes came 26% less often than without (rate ratio 0.74, 95% CI 0.57 to 0.96)."
    )
    assert page.locator(".lead").bounding_box()["y"] < 200
    warnings = " ".join(page.locator(".warning").all_inner_texts())
    assert "may differ by episode order" in warnings
    assert "under 5 events in an arm for relapse 3 onwards" in warnings
    assert page.locator("img").count() == 7
    assert page.locator(".ledger td").all_inner_texts() == ["647", "−2", "645", "367", "−6", "361"]


def test_tables_download_and_the_page_prints(printed, rhdnase_site, browser):
    page = browser.open(rhdnase_site.path / "reports" / "rhdnase" / "index.html", 700)
    assert page.locator(".table a[download]").count() == page.locator(".table").count() > 10
    with page.expect_download() as download:
        page.click("a[download='rhdnase-rate-ratios.csv']")
    rows = pd.read_csv(io.BytesIO(download.value.path().read_bytes()), dtype={"stratum": str, "stratified_by": str})
    assert limits(row(rows, "rate_ratio")) == pytest.approx(limits(row(printed, "rate_ratio", interval="robust")))

    page.emulate_media(media="print")
    assert page.locator("a[download]:visible").count() == 0
    assert page.evaluate("[...document.querySelectorAll('table')].every(t => t.offsetWidth <= 700)")
