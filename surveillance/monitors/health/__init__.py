"""The data's health: ways in which records can look like a quiet week and not be one."""

from surveillance.core.problems import Problem
from surveillance.monitors.feeds import FeedHealth
from surveillance.settings.monitor import Monitor
from surveillance.store import Snapshot

__all__ = ["health_problems"]


def health_problems(snapshot: Snapshot, monitors: list[Monitor], feeds: list[FeedHealth]) -> list[Problem]:
    """What is wrong with the records that these monitors read."""
    return []
