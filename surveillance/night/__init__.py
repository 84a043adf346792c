"""The night: inbox, monitors, alerts, studies, bulletin and mail. Start reading at run.py."""

from surveillance.night.replay import replay
from surveillance.night.result import Night
from surveillance.night.run import run_night

__all__ = ["Night", "replay", "run_night"]
