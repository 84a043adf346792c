"""Counts by stratum add up, and criteria choose among them first."""

from datetime import date

import pytest

from surveillance import InputError, cluster
from surveillance.clusters.on_site import cluster_on_site
from surveillance.settings import Settings
from surveillance.store import as_known
from surveillance.store.snapshot import settings_tables
from tests.sites import table
from tests.tiny import answer, tiny

COUNTS = """
    condition  area  period  period_start  period_end  stratified_by  sex     observed
    tb         a     year    2001-01-01    2001-12-31  sex            female  1
    tb         a     year    2001-01-01    2001-12-31  sex            male    10
    tb         a     year    2002-01-01    2002-12-31  sex            female  2
    tb         a     year    2002-01-01    2002-12-31  sex            male    -
    tb         a     year    2003-01-01    2003-12-31  -              -       50
    tb         a     year    2004-01-01    2004-12-31  sex            female  4
    tb         a     year    2004-01-01    2004-12-31  sex            male    20
    tb         a     year    2004-01-01    2004-12-31  sex            -       3
"""


@pytest.fixture(scope="module")
def snapshot(empty_store):
    with as_known(empty_store, Settings(), date(2005, 6, 1)) as known:
        counted = known.narrowed(counts=tiny(empty_store, COUNTS, like=empty_store.table("counts")))
        with settings_tables(counted)["calendar"].as_table("calendar") as calendar:
            yield counted.narrowed(calendar=calendar)


def by_year(result):
    """A year that is unknown expects nothing."""
    known = result["windows"].query("expected > 0")
    return dict(zip(known["start"].dt.year, known["observed"], strict=True))


@pytest.mark.parametrize(
    ("options", "years"),
    [
        ({}, {2001: 11, 2003: 50, 2004: 27}),
        ({"where": ["sex=Female", "area=a"]}, {2001: 1, 2002: 2, 2004: 4}),
        ({"where": "sex=male"}, {2001: 10, 2004: 20}),
    ],
)
def test_a_site_s_strata_are_chosen_and_then_added_up(snapshot, options, years):
    options = {"window": 1, "replicates": 19, **options}
    assert by_year(cluster_on_site(snapshot, "scan", {"condition": "tb", **options})) == years


def test_so_are_a_file_s():
    counts = table("year sex observed\n 2001 female 1\n 2001 male 10\n 2002 female 4\n 2002 male -\n 2003 male 7")
    assert by_year(cluster("scan", counts, window=1, replicates=19)) == {2001: 11, 2003: 7}
    women = cluster("scan", counts, window=1, replicates=19, where={"sex": "female", "period": "year"})
    assert by_year(women) == {2001: 1, 2002: 4}


def test_unless_keeps_a_stratum_that_is_blank(snapshot):
    result = cluster_on_site(snapshot, "scan", {"condition": "tb", "window": 1, "replicates": 19, "unless": "sex=male"})
    assert by_year(result) == {2001: 1, 2002: 2, 2004: 7}


@pytest.mark.parametrize(
    ("options", "message"), [({"where": "sex=femal"}, 'Did you mean "female"'), ({"factor": "sex"}, "with --where")]
)
def test_what_the_strata_cannot_give_is_refused(snapshot, options, message):
    with pytest.raises(InputError, match=message):
        cluster_on_site(snapshot, "scan", {"condition": "tb", "window": 1, **options})


def test_the_monitor_reads_the_sums(snapshot):
    span = {"first": date(2001, 1, 1), "last": date(2004, 12, 31)}
    recent = snapshot.select("clusters/recent_counts", condition="tb", period="year", **span)
    known = [row for row in answer(recent, "year(period_start), observed") if row[1] is not None]
    assert known == [(2001, 11), (2003, 50), (2004, 27)]
