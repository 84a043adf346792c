"""The night: inbox, monitors, alerts, studies, bulletin and mail."""

from surveillance.night.replay import replay
from surveillance.night.run import Night, run_night

__all__ = ["Night", "replay", "run_night"]
