"""A condition's reporting delays, applied to its series."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from surveillance.methods.arrays import Days, Floats
from surveillance.methods.late_reports import FinalCounts, final_counts, shares_reported
from surveillance.store import Store

SEED = 1  # a night that is run again draws the same ranges


@dataclass(frozen=True)
class Delays:
    last_report_day: np.datetime64
    reported: Floats

    def final_counts(self, observed: Floats, starts: Days, ends: Days) -> FinalCounts:
        oldest, newest = ((self.last_report_day - days).astype(np.int64) for days in (starts, ends))
        return final_counts(observed, oldest, newest, self.reported, np.random.default_rng(SEED))

    def completeness(self, first_day: date, last_day: date) -> float:
        starts, ends = (np.array([each], dtype="datetime64[D]") for each in (first_day, last_day))
        return float(self.final_counts(np.zeros(1), starts, ends).completeness[0])


def delays_of(store: Store, condition: str, as_of: date) -> Delays | None:
    """None where too few cases have a report date. "*" pools all conditions. Call this inside `as_known`."""
    cells = store.frame("monitors/delays", condition=condition, as_of=as_of)
    age, delay, cases = (cells[column].to_numpy(np.int64) for column in ("age", "delay", "cases"))
    reported = shares_reported(age, delay, cases, np.random.default_rng(SEED))
    if reported is None:
        return None
    return Delays(np.datetime64(cells["last_report_day"].iloc[0].date(), "D"), reported)
