"""Backtests: what a monitor would have made of the site's own past, and of outbreaks planted in it."""

from surveillance.backtest.page import write_report
from surveillance.backtest.replay import Trial, backtest, with_changes

__all__ = ["Trial", "backtest", "with_changes", "write_report"]
