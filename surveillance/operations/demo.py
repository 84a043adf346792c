"""A site of simulated records, built as a user would build a real one."""

import logging
from pathlib import Path

from surveillance import intake
from surveillance.core.errors import InputError
from surveillance.core.layout import Layout
from surveillance.night import Night, run_night
from surveillance.operations.founding import found_site
from surveillance.settings import read_settings
from surveillance.simulate.district import simulate_district
from surveillance.store import writing

log = logging.getLogger(__name__)


def build_demo(folder: Path) -> tuple[Night, Path]:
    """The night that was run, and the relapse report."""
    if folder.is_dir() and any(folder.iterdir()):
        raise InputError(f"{folder} is not empty. Name a new folder for the demo.")
    layout = Layout(folder)
    log.info("Simulating six years of records.")
    found_site(layout, "operations/demo.txt.j2")
    settings = read_settings(layout.settings)
    with writing(layout, settings) as store:
        for kind, records in simulate_district(settings.site.today()).items():
            intake.load(store, layout, settings, kind, [records])
    return run_night(layout, email=False), layout.report(settings.studies[0].name) / "index.html"
