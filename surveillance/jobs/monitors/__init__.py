"""Monitors: from the records as a night knows them to signals."""

from surveillance.jobs.monitors.assessment import Assessment, assess, trace
from surveillance.jobs.monitors.records import period_of
from surveillance.jobs.monitors.series import read_series

__all__ = ["Assessment", "assess", "period_of", "read_series", "trace"]
