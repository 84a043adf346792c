"""Backtests: what a monitor would have made of the site's own past, and of outbreaks planted in it."""

from surveillance.jobs.backtest.replay import Trial, backtest, with_changes
from surveillance.reporting.backtest.page import write_report

__all__ = ["Trial", "backtest", "with_changes", "write_report"]
