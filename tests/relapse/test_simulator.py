import io
from datetime import date

import pandas as pd
import pytest

from surveillance import InputError, simulate_cohort
from surveillance.simulate.cohort import Cohort, draw_cohort
from tests.relapse.cohorts import row


@pytest.mark.slow
def test_its_files_load_and_give_the_thesiss_table(site, cli, tmp_path):
    arms = ["--exposed", "0.9,0.9,0.9,0.9", "--unexposed", "0.3,0.3,0.3,0.3"]
    assert cli("simulate", "cohort", tmp_path / "made", *arms, "--fixed-counts", "--start", "2015-06-01").exit_code == 0
    site.configure('[[study]]\nname = "thesis"\ncondition = "exacerbation"\nexposure = "smoking"')
    for kind in ("persons", "episodes", "exposures"):
        assert cli("--site", site.path, "load", kind, tmp_path / "made" / f"{kind}.csv").exit_code == 0
    done = cli("--site", site.path, "relapse", "thesis", "--format", "csv")
    found = pd.read_csv(io.StringIO(done.stdout), dtype={"stratum": str})
    assert [row(found, "events", order, "exposed")["estimate"] for order in range(1, 6)] == [900, 810, 729, 656, 0]
    assert [row(found, "events", order, "unexposed")["estimate"] for order in range(1, 5)] == [300, 90, 27, 8]
    assert row(found, "rate_ratio", "relapses")["estimate"] == pytest.approx(8.57, abs=0.04)
    assert str(site.path / "reports" / "thesis" / "index.html") in done.stderr


@pytest.mark.slow
def test_chances_gaps_and_lengths_are_those_asked_for(study):
    cohort = Cohort(persons=8000, exposed=(0.8, 0.2), unexposed=(0.4,), gap=(90, 20), length=(30, 5))
    result = study(draw_cohort(cohort)._asdict(), condition=cohort.condition, exposure=cohort.exposure)
    risks = [
        row(result.indicators, "cumulative_incidence", order, arm)["estimate"]
        for arm in ("exposed", "unexposed")
        for order in (1, 2)
    ]
    assert risks == pytest.approx([0.8, 0.2, 0.4, 0], abs=0.025)
    lengths = [row(result.indicators, f"{name}_episode_length")["estimate"] for name in ("mean", "sd")]
    assert lengths == pytest.approx([30, 5], abs=0.3)
    gaps = result.boxes.query("episode_order == 1 and exposed and event").iloc[0]
    assert [gaps["p5"], gaps["p50"], gaps["p95"]] == pytest.approx([57, 90, 123], abs=2.5)


def test_frailty_makes_those_who_have_relapsed_likelier_to_again():
    episodes = simulate_cohort(persons=20_000, exposed=[0.5, 0.5], unexposed=[0.5, 0.5], frailty=1).episodes
    relapses = episodes.groupby("person_id").size() - 1
    # With exponential proneness z, E[2^-z] = 1 / (1 + ln 2) and E[4^-z] = 1 / (1 + ln 4).
    assert [(relapses >= 1).mean(), (relapses == 2).mean()] == pytest.approx([0.4094, 0.2378], abs=0.012)


def test_records_stop_at_a_date_and_follow_the_seed():
    cohort = Cohort(persons=500, enrolment_days=700, until=date(2021, 1, 1))
    persons, episodes, _ = draw_cohort(cohort, seed=3)
    assert 200 < len(persons) < 320
    assert persons["follow_up_end"].isna().all()
    assert episodes["end_date"].isna().any()
    assert episodes[["start_date", "end_date"]].max().max() <= pd.Timestamp("2021-01-01")
    assert episodes.equals(draw_cohort(cohort, seed=3).episodes)
    assert not episodes.equals(draw_cohort(cohort, seed=4).episodes)


def test_every_keyword_reaches_the_cohort():
    changes = {
        "persons": 30,
        "exposed": [0.9],
        "unexposed": [0.5, 0.5],
        "gap": (20, 2),
        "length": (5, 1),
        "days": 300,
        "start": "2015-06-01",
        "enrolment_days": 40,
        "frailty": 0.5,
        "fixed_counts": True,
        "condition": "gout",
        "exposure": "port",
    }
    for ours, drawn in zip(simulate_cohort(**changes, seed=7), draw_cohort(Cohort(**changes), 7), strict=True):
        assert len(ours)
        assert ours.equals(drawn)
    with pytest.raises(InputError, match="seed"):
        simulate_cohort(seed=-1)


def test_a_bad_chance_is_refused_and_no_file_is_overwritten(cli, tmp_path):
    refused = cli("simulate", "cohort", tmp_path, "--exposed", "0.5,90")
    assert (refused.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert "exposed 2" in refused.stderr
    (tmp_path / "episodes.csv").write_text("real records")
    assert cli("simulate", "cohort", tmp_path).exit_code == 2
    assert [file.read_text() for file in tmp_path.iterdir()] == ["real records"]
