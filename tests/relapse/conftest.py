import pytest

from tests.relapse.cohorts import studying


@pytest.fixture(scope="session")
def study():
    with studying() as run:
        yield run


@pytest.fixture(scope="session")
def rhdnase_site(shared, tmp_path_factory):
    from tests.sites import TrialSite

    site = TrialSite(tmp_path_factory.mktemp("rhdnase"))
    site.configure("""
        [conditions.exacerbation]
        gap_days = 6

        [[study]]
        name = "rhdnase"
        condition = "exacerbation"
        exposure = "rhdnase"
        stratify = ["lung_function"]
        adjust = ["lung_function"]
    """)
    site.given(**{kind: shared / "data" / f"rhdnase_{kind}.csv" for kind in ("persons", "episodes", "exposures")})
    return site
