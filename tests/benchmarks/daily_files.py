"""A line list as a health department gets it: a file each day, with late reports, corrections and outbreaks."""

from datetime import timedelta

import numpy as np
import pandas as pd

CONDITIONS = ["salmonellosis", "pertussis"]


class DailyFiles:
    def __init__(self, first_night, nights, *, history_days, areas, cases_a_day, outbreak_every, seed):
        self.first_night, self.areas = first_night, areas
        self.random = random = np.random.default_rng(seed)
        days = np.arange(-history_days, nights)
        onset = np.repeat(days, random.poisson(cases_a_day * (1 + 0.3 * np.sin(2 * np.pi * days / 365.25))))
        area, condition = random.integers(areas, size=onset.size), random.integers(len(CONDITIONS), size=onset.size)

        starts, size = np.arange(0, nights, outbreak_every), 40
        onset = np.append(onset, np.repeat(starts, size) + random.integers(-2, 1, size=starts.size * size))
        area = np.append(area, np.repeat(random.integers(areas, size=starts.size), size))
        condition = np.append(condition, np.zeros(starts.size * size, dtype=int))

        origin = np.datetime64(first_night)
        self.cases = pd.DataFrame(
            {
                "condition": np.array(CONDITIONS)[condition],
                "case_id": [f"C{number}" for number in range(onset.size)],
                "onset_date": (origin + onset).astype(str),
                "report_date": (origin + onset + random.geometric(0.4, size=onset.size) - 1).astype(str),
                "area": [f"A{number}" for number in area],
            }
        )

    def date(self, night):
        return self.first_night + timedelta(days=night)

    def known(self, night):
        """Every case reported by this night, as last corrected."""
        return self.cases[self.cases.report_date <= str(self.date(night))]

    def file(self, night):
        """The day's reports, and a few of the last month's again with another area. Ask for each night once."""
        today, month_ago = str(self.date(night)), str(self.date(night - 30))
        new = self.cases.index[self.cases.report_date == today]
        recent = self.cases.index[self.cases.report_date.between(month_ago, today, inclusive="left")]
        corrected = self.random.choice(recent, size=1 + len(new) // 20, replace=False)
        self.cases.loc[corrected, "area"] = [
            f"A{each}" for each in self.random.integers(self.areas, size=len(corrected))
        ]
        return self.cases.loc[[*new, *corrected]]
