"""A simulated health department for mishaps.py: its cases, its daily files, and a site that takes them."""

import os
import time
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from tests.records import told
from tests.sites import TrialSite

SHARED = Path(__file__).parents[3] / "shared"
FIRST_NIGHT, NIGHTS, HISTORY_DAYS = date(2023, 1, 2), 365, 730

AREAS = ["Río Alto", "São Tomé", "Châteauroux", "Jyväskylä", "06037", "01073", "08031", "04013"]
CONDITIONS = {"salmonellosis": 0.7, "pertussis": 0.3}
AGE_GROUPS = {"0-4": 0.2, "5-9": 0.15, "10-14": 0.1, "15-64": 0.4, "65+": 0.15}

SETTINGS = """
[bulletin]
charts = 0

[[monitor]]
name = "notifiable"
condition = "*"
leave_out = ["measles"]
unless = ["classification=not a case"]
"""


def real_delays():
    """Days from admission to report, in the German outbreak of haemolytic uraemic syndrome in 2011."""
    cases = pd.read_csv(SHARED / "data/hus_2011_cases.csv", parse_dates=["onset_date", "report_date"])
    return (cases["report_date"] - cases["onset_date"]).dt.days.to_numpy()


def day_of(night):
    return FIRST_NIGHT + timedelta(int(night))


class Department:
    """Days are numbers, from the first night. Areas send from 2 to 40 cases a week, with a season and some clumping."""

    def __init__(self, seed):
        self.random = random = np.random.default_rng(seed)
        self.delays, self.numbered = real_delays(), 0
        self.weekly = dict(zip(random.permutation(AREAS).tolist(), np.geomspace(2, 40, len(AREAS)), strict=True))

        days = np.arange(-HISTORY_DAYS, NIGHTS + 100)
        parts = []
        for condition, share in CONDITIONS.items():
            season = np.exp(0.5 * np.cos(2 * np.pi * (days / 365.25 + random.random())))
            for area, weekly in self.weekly.items():
                clumping = np.repeat(random.gamma(20, 1 / 20, days.size // 7 + 1), 7)[: days.size]
                counts = random.poisson(share * weekly / 7 * season * clumping)
                parts.append(self.new_cases(np.repeat(days, counts), area, condition))
        self.cases = pd.concat(parts, ignore_index=True)

    def new_cases(self, onsets, area, condition="salmonellosis", reported=None):
        """Unless the day is given, each has a real delay, and none is reported at a weekend."""
        size = len(onsets)
        if reported is None:
            reported = onsets + self.random.choice(self.delays, size)
            reported += np.array([0, 0, 0, 0, 0, 2, 1])[reported % 7]
        self.numbered += size
        columns = {
            "case_id": np.arange(self.numbered - size, self.numbered) + 1,
            "onset": onsets,
            "reported": reported,
            "age_group": self.random.choice(list(AGE_GROUPS), size, p=list(AGE_GROUPS.values())),
            "longitude": self.random.uniform(8, 9, size).round(4),
            "latitude": self.random.uniform(50, 51, size).round(4),
        }
        return pd.DataFrame({**columns, "area": area, "condition": condition, "classification": "confirmed"})

    def populations(self):
        rows = [
            (area, 2020, group, round(10_000 * weekly * share))
            for area, weekly in self.weekly.items()
            for group, share in AGE_GROUPS.items()
        ]
        return pd.DataFrame(rows, columns=["area", "year", "age_group", "population"])


def as_file(cases):
    origin = np.datetime64(FIRST_NIGHT)
    dates = {"onset_date": origin + cases["onset"].to_numpy(), "report_date": origin + cases["reported"].to_numpy()}
    return cases.drop(columns=["onset", "reported"]).assign(**dates)


class Office:
    """A site whose inbox gets each day's reports."""

    def __init__(self, folder, settings):
        self.site = TrialSite(folder)
        self.site.configure(settings)

    def drop(self, name, rows, kind="cases"):
        file = self.site.layout.inbox / kind / name
        file.parent.mkdir(parents=True, exist_ok=True)
        rows.to_csv(file, index=False)
        os.utime(file, (time.time() - 3600,) * 2)  # or it is taken to be still arriving

    def run(self, night):
        self.night = self.site.run(day_of(night), email=False)
        self.bulletin = told(self.night)

    def raised_tonight(self, condition, area):
        alerts = self.site.query("FROM alerts WHERE status <> 'ended'")
        tonight = pd.Timestamp(self.night.as_of)
        is_news = (alerts["raised_on"] == tonight) | (alerts["raised_again_on"] == tonight)
        return alerts[is_news & (alerts["condition"] == condition) & (alerts["area"] == area)]
