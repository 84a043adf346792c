"""Real data, against R's surveillance and spdep packages and SaTScan, through the command line."""

import json

import pytest


@pytest.fixture
def answer(cli):
    def run(*arguments):
        result = cli("cluster", *arguments, "--format", "json")
        assert result.exit_code == 0, result.stderr
        return json.loads(result.stdout)

    return run


def expected(shared, name):
    return json.loads((shared / "expected" / f"{name}.json").read_text())


@pytest.mark.parametrize("name", ["all", "finetype_B", "finetype_C", "near"])
def test_knox_on_meningococcal_disease(answer, shared, name):
    peer = expected(shared, "knox_meningococcal")[name]
    where = ["--where", name.replace("_", "=")] if "_" in name else []
    ours = answer(
        "knox", shared / "data/meningococcal_cases.csv", "--space", peer["space"], "--days", peer["days"], *where
    )
    p = peer.pop("p_permutation_9999")
    assert {key: ours[key] for key in peer} == pytest.approx(peer, rel=1e-8, abs=0)
    assert ours["p_value"] == ours["p_permutation_9999"] == pytest.approx(p, abs=3 * (2 * p / 9999) ** 0.5)


def test_mantel_on_meningococcal_disease(answer, shared):
    ours = answer("mantel", shared / "data/meningococcal_cases.csv", "--replicates", 19)
    assert ours["mantel_r"] == pytest.approx(expected(shared, "knox_meningococcal")["mantel_r"], rel=1e-8, abs=0)


def test_grimson_and_moran_on_influenza(answer, shared):
    peer = expected(shared, "grimson_influenza")
    files = (
        shared / "data/influenza_district_weekly.csv",
        "--neighbours",
        shared / "data/influenza_district_neighbours.csv",
    )
    grimson, moran = answer("grimson", *files), answer("moran", *files)
    peer_moran = peer.pop("moran")
    assert {key: grimson[key] for key in peer} == pytest.approx(peer, rel=1e-8, abs=0)
    assert grimson["moran"] == {key: moran[key] for key in peer_moran} == pytest.approx(peer_moran, rel=1e-8, abs=0)


def test_kulldorff_on_meningococcal_disease(answer, shared):
    peer = expected(shared, "kulldorff_meningococcal")
    limits = "--max-radius", peer["max_radius"], "--max-days", peer["max_days"], "--replicates", 199
    ours = answer("kulldorff", shared / "data/meningococcal_cases.csv", *limits)
    assert [ours[key] for key in ("cases", "replicates", "max_radius", "max_days")] == [636, 199, 50, 30]
    for theirs, mine in zip(peer["clusters"], ours["clusters"][:3], strict=True):
        assert mine["p_value"] == pytest.approx(theirs.pop("p_value"), abs=0.13)  # three standard errors
        mine |= {"radius": round(mine["radius"], 2), "expected": round(mine["expected"], 3)}
        assert {key: mine[key] for key in theirs} == pytest.approx(theirs, abs=1e-6)


def test_epidat_s_file_is_read_as_it_is(answer, shared):
    ours = answer("scan", shared / "examples/scan.csv", "--window", 3, "--replicates", 99)
    assert (ours["statistic"], ours["start"], ours["end"]) == (45, "1985-01-01", "1987-12-31")


def test_the_scan_finds_the_outbreak_of_2011(answer, shared):
    ours = answer("scan", shared / "data/hus_2011_cases.csv", "--window", 7, "--replicates", 99)
    assert "2011-05-19" <= ours["start"] <= "2011-05-23"
    assert 0 < ours["p_value"] < 1e-30
