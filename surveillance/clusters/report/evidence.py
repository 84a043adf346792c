"""What a cluster report draws."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from surveillance.methods.arrays import Bools, Days, Floats
from surveillance.methods.clusters.finding import Null
from surveillance.methods.clusters.space import Points


@dataclass(frozen=True)
class Highlights:
    """Where and when a test points."""

    spans: Sequence[tuple[np.datetime64, np.datetime64]] = ()
    circles: Sequence[tuple[Floats, float]] = ()
    rows: Bools | None = None
    name: str = ""
    others: str = "Other cases"


@dataclass(frozen=True)
class Evidence:
    """The rows that were tested, the periods of the span, and what the test made of them."""

    day: Days
    count: Floats
    points: Points
    starts: Days | None = None
    last_day: np.datetime64 | None = None
    highlights: Highlights = field(default_factory=Highlights)
    null: Null | None = None
    statistic_name: str = ""

    @property
    def marked(self) -> Bools:
        return np.zeros(self.day.size, np.bool_) if self.highlights.rows is None else self.highlights.rows
