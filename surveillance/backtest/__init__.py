"""Backtests: what a monitor would have made of the site's own past, and of outbreaks planted in it."""

from surveillance.backtest.page import write_report
from surveillance.backtest.running import Trial, run_backtest, with_changes
from surveillance.backtest.transitional import backtest

__all__ = ["Trial", "backtest", "run_backtest", "with_changes", "write_report"]
