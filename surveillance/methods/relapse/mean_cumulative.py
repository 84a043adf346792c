"""Nelson's mean cumulative function: episodes to expect for each person, by time since entry."""

import numpy as np

from surveillance.methods.arrays import Floats


def mean_cumulative(episodes: Floats, exits: Floats) -> tuple[Floats, Floats]:
    """The persons followed and the mean so far, from each day's episodes, and its exits less returns, in order.

    A person counts on the day of exit, and during an episode: this is the burden for each person followed.
    """
    followed = np.cumsum(exits[::-1])[::-1]
    return followed, np.cumsum(episodes / np.maximum(followed, 1))
