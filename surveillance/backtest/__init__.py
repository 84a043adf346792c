"""Backtests: what a monitor would have made of the site's own past, and of outbreaks planted in it."""

from surveillance.backtest.running import run_backtest

__all__ = ["run_backtest"]
