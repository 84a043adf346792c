"""Keeping small counts out of mail."""

from dataclasses import dataclass

import numpy as np

from surveillance.core.formats import fixed
from surveillance.core.messages import say
from surveillance.methods.arrays import Floats


@dataclass(frozen=True)
class Mask:
    """Tells counts in bands of `width`, if that is 2 or more.

    Large counts are banded too: else a total less an area, or tonight less last night, would give a small one away.
    """

    width: int = 0

    @property
    def is_on(self) -> bool:
        return self.width > 1

    def hides(self, count: int | None) -> bool:
        return count is not None and 0 < count < self.width

    def count(self, count: float) -> str:
        if not self.is_on or count == 0:
            return fixed(count)
        lowest = int(count) // self.width * self.width
        if lowest == 0:
            return say("fewer than {width}", width=self.width)
        return say("{lowest:whole} to {highest:whole}", lowest=lowest, highest=lowest + self.width - 1)

    def heights(self, counts: Floats) -> Floats:
        """For a chart: a masked bar stands at the middle of its band, whatever the count."""
        if not self.is_on:
            return counts
        middles = (counts // self.width + 0.5) * self.width
        return np.where(counts > 0, middles, counts)


NO_MASK = Mask()
