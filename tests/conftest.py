import os
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from surveillance.cli import main
from surveillance.store import scratch
from tests.browsing import Browser
from tests.mailbox import Mailbox
from tests.sites import TrialSite

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_itemcollected(item):
    if "browser" in item.fixturenames:
        item.add_marker("slow")


@pytest.fixture(scope="session")
def shared():
    """Real data sets and peers' answers, which are not ours to ship."""
    folder = Path(__file__).parents[2] / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("needs the real data sets in ../shared")
    return folder


@pytest.fixture(scope="session")
def empty_site(tmp_path_factory):
    site = TrialSite(tmp_path_factory.mktemp("empty") / "site")
    site.configure("")
    site.given()
    return site.path


@pytest.fixture
def site(empty_site, tmp_path):
    return TrialSite(shutil.copytree(empty_site, tmp_path / "site"))


@pytest.fixture(scope="session")
def empty_store():
    """A store in memory, for SQL on tiny tables. Leave it empty."""
    with scratch() as store:
        yield store


@pytest.fixture
def cli():
    """Run a command in this process. Gives .exit_code, .stdout and .stderr; a traceback fails the test."""

    def invoke(*arguments, input=None):
        return CliRunner().invoke(main, [str(each) for each in arguments], input=input, catch_exceptions=False)

    return invoke


@pytest.fixture
def mailbox():
    with Mailbox() as running:
        yield running


@pytest.fixture(scope="session")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Chromium on the PATH")
    with Browser(program) as running:
        yield running


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The demo site's folder. Copy it before changing it."""
    folder = tmp_path_factory.mktemp("demo")
    result = CliRunner().invoke(main, ["demo", str(folder)], catch_exceptions=False)
    assert result.exit_code == 0, result.stderr
    return folder
