"""Which monitors read which records, and so whom a finding concerns."""

from collections.abc import Iterable
from dataclasses import dataclass

from surveillance.core.messages import Message, sentences
from surveillance.core.problems import Problem
from surveillance.settings.monitor import Monitor
from surveillance.store import Snapshot


@dataclass(frozen=True)
class Readers:
    monitors: list[Monitor]
    conditions: list[str]
    """Those that have records, and that one of them watches."""

    @classmethod
    def of(cls, snapshot: Snapshot, monitors: list[Monitor]) -> "Readers":
        recorded = snapshot.select("monitors/health/conditions").values()
        return cls(monitors, [name for name in recorded if any(monitor.watches(name) for monitor in monitors)])

    def watching(self, conditions: Iterable[str]) -> list[Monitor]:
        conditions = list(conditions)
        return [monitor for monitor in self.monitors if any(map(monitor.watches, conditions))]


def finding(about: str, brief: Message, *parts: Message | None, monitors: Iterable[Monitor]) -> Problem:
    """The night has not failed, but its "all clear" could not be believed."""
    names = tuple(dict.fromkeys(monitor.name for monitor in monitors))
    return Problem(brief, sentences(*parts), names, about, exit_status=0)
