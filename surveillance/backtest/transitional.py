"""TRANSITIONAL: until site.py calls `run_backtest`. Then that is all that the package exports."""

from datetime import date

from surveillance.backtest.result import Backtest
from surveillance.backtest.running import Trial, backtest_of
from surveillance.settings import Settings
from surveillance.settings.monitor import Monitor
from surveillance.store import Store, as_known


def backtest(store: Store, monitor: Monitor, settings: Settings, as_of: date, trial: Trial) -> Backtest:
    with as_known(store, settings, as_of) as snapshot:
        return backtest_of(snapshot, monitor, trial)
