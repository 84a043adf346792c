"""Line lists as agencies publish them, and tables that hide among their titles: each is loaded as the advice says."""

import pytest

from surveillance.text.tables import plain
from tests.intake.counts.test_advice import follow

pytestmark = pytest.mark.slow

EXPORTS = {
    "handbook_linelist.xlsx": ("cases", [], "count(*), count(*) FILTER (onset_from = 'hosp_date')", [(149, 12)]),
    "small/age_units.csv": ("cases", [], "round(age, 2)", [(0.05,), (0.75,), (1.5,), (34,)]),
    "small/missing_onset.csv": ("cases", [], "count(*), count(onset_from)", [(4, 2)]),
    "small/false_friends.csv": (
        "cases",
        ["onset_date="],
        "day(onset_date), area",
        [(17, "META"), (20, "HUILA"), (24, "META"), (26, "META")],
    ),
    "small/status_and_two_part_area.csv": (
        "cases",
        [],
        "area, count(*)",
        [("14/006", 1), ("24/021", 2), ("28/021", 1)],
    ),
    "small/unmatched_end.csv": ("persons", [], "count(follow_up_end)", [(4,)]),
    "small/data_like_a_header.csv": ("counts", [], "area, sum(observed)", [("AT", 1870), ("SE", 1282)]),
    "small/england.csv": ("counts", [], "area, sum(observed)", [("England", 110)]),
    "small/mmwr_header.csv": ("counts", [], "min(period_start)", [("2026-01-04",)]),
    "small/period_in_title.csv": ("counts", [], "period, period_start, sum(observed)", [("week", "2025-03-03", 52)]),
}


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_is_read_rightly_by_following_the_advice(site, cli, shared, name):
    kind, choices, columns, right = EXPORTS[name]
    follow(cli, site, ["--site", site.path, "load", kind, shared / "exports" / name], choices)
    found = site.query(f"SELECT {columns} FROM {kind} GROUP BY ALL ORDER BY ALL")
    assert [tuple(row.values()) for row in plain(found)] == right


def test_a_real_dbc_is_named(refusal, shared):
    assert "compressed dBase file (.dbc)" in refusal(shared / "exports/datasus_format.dbc", "cases")


def test_clean_data_sets_give_no_warning(open_site, shared):
    kinds = {"weekly": "counts"}
    for file in sorted((shared / "data").glob("*.csv")):
        ending = file.stem.rpartition("_")[2]
        (report,) = open_site.load(kinds.get(ending, ending), file, dry_run=True)
        assert report.warnings == [], file.name
