import shutil

import pytest

from tests.records import MONITOR, line_list, monday
from tests.sites import TrialSite


@pytest.fixture(scope="package")
def alerted_site(empty_site, tmp_path_factory):
    site = TrialSite(shutil.copytree(empty_site, tmp_path_factory.mktemp("cli") / "site"))
    site.configure(MONITOR + "[bulletin]\ncharts = 0\n")
    site.given(cases=line_list(2, 2, 9))
    site.run(monday(3))
    return site.path


@pytest.fixture
def site(alerted_site, tmp_path):
    """After one load and one night, which raised alert 1."""
    return TrialSite(shutil.copytree(alerted_site, tmp_path / "site"))
