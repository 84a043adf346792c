"""How far a long job has got. The job says so as it goes, and that costs nothing unless someone is watching."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from surveillance.core.messages import Message


@dataclass(frozen=True)
class Stage:
    label: Message
    start: float  # the share of the job that is done when it begins
    end: float
    gauge: Callable[[], float]  # how much of this stage is done, from 0 to 1; another thread calls it

    @property
    def done(self) -> float:
        return self.start + (self.end - self.start) * min(max(self.gauge(), 0), 1)


Watcher = Callable[[Stage], None]

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watching(watcher: Watcher) -> Iterator[None]:
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def watcher() -> Watcher | None:
    return _watcher.get()
