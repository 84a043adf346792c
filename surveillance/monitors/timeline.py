"""The periods that a monitor reads, and those of them that it assesses."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import cast

import numpy as np

from surveillance.methods.arrays import Days
from surveillance.methods.periods import Period, Week, latest_starts, period_start, period_starts
from surveillance.methods.series import run_up
from surveillance.settings.monitor import Monitor


@dataclass(frozen=True)
class Timeline:
    """An unbroken run of periods: history, and then the assessed ones."""

    period: Period
    starts: Days
    first_assessed: int
    last_needs_cases: bool = False
    """Whether a series with no case in the last period gets no verdict on it. That period is then the running one."""

    @property
    def assessed(self) -> Days:
        return self.starts[self.first_assessed :]

    @property
    def run_up_start(self) -> int:
        """The first period that needs a baseline."""
        return max(0, self.first_assessed - run_up(self.period))


def timeline_of(
    monitor: Monitor, period: Period, week: Week, as_of: date, last: int, *, with_running: bool = False
) -> Timeline:
    """The `last` periods that ended before `as_of`, the history that bears on them, and perhaps the running period."""
    length = monitor.history(period) + last
    running = cast(date, period_start(as_of, period, week).item())
    end = running - timedelta(days=1)
    starts = latest_starts(end, length, period, week)
    if monitor.reference and monitor.reference[0] < starts[0]:
        starts = period_starts(monitor.reference[0], end, period, week)
    first_assessed = len(starts) - last
    if with_running:
        starts = np.append(starts, np.datetime64(running))
    return Timeline(period, starts, first_assessed)
