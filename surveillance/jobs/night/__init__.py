"""The night: inbox, monitors, alerts, studies, bulletin and mail."""

from surveillance.jobs.night.replay import replay
from surveillance.jobs.night.run import Night, run_night

__all__ = ["Night", "replay", "run_night"]
