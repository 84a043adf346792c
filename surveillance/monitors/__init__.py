"""Monitors: from the records as a night knows them to signals."""

from surveillance.monitors.assessment import Assessment, assess, trace
from surveillance.monitors.records import period_of
from surveillance.monitors.series import read_series

__all__ = ["Assessment", "assess", "period_of", "read_series", "trace"]
