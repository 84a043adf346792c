"""Knox's test: are cases that are close in space also close in time?"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from pydantic import Field

from surveillance.clusters import phrases
from surveillance.clusters.case_data import CaseData
from surveillance.clusters.definition import Answer, Caption, ClusterTest, Highlights, always
from surveillance.clusters.options import MOST_DAYS, CommonOptions
from surveillance.core.formats import fixed, number
from surveillance.core.messages import NOTHING, Counted, Message, say, sentences
from surveillance.methods.arrays import Bools, Floats, Ints
from surveillance.methods.clusters.knox import knox, two_by_two
from surveillance.methods.clusters.outcome import Outcome
from surveillance.methods.clusters.space import INCLUSIVE


class KnoxOptions(CommonOptions):
    space: float = Field(ge=0, description="the critical distance; km for longitude and latitude.")
    days: int = Field(ge=0, le=MOST_DAYS, description="the critical time.")


def run(data: CaseData, options: KnoxOptions) -> Answer:
    outcome, partners = knox(data.points, data.day_numbers, options.space, options.days, options.draws)
    distance = phrases.distance(options.space, data.points.geographic)
    days = phrases.days(options.days)
    sentence = Counted(
        "knox_found",
        "{count:whole} pair of cases lies within {distance} and {days} of each other, {against}.",
        "{count:whole} pairs of cases lie within {distance} and {days} of each other, {against}.",
        outcome.statistic,
        distance=distance,
        days=days,
        against=phrases.against(outcome.expected),
    )
    thickest = _thickest(data, options, partners) if outcome.is_notable else NOTHING
    margins = outcome.figures["close_in_space"], outcome.figures["close_in_time"]
    observed, expected = two_by_two(data.cases, int(outcome.statistic), *margins)
    return Answer(
        outcome,
        sentences(sentence, thickest),
        statistic_name=Message("knox_statistic", "Close pairs"),
        highlights=Highlights(rows=partners > 0, label=Message("knox_highlight", "In a close pair")),
        figures={"space": options.space, "days": options.days, **outcome.figures, "pairs": _pairs(observed, expected)},
        on_the_page={"pairs": _crossed(observed, expected, distance, days)},
    )


def _thickest(data: CaseData, options: KnoxOptions, partners: Ints) -> Message:
    """Where and when the cases with the most close partners are."""
    most = partners.max()
    untold = partners == most
    spots: list[Message] = []
    while untold.any() and len(spots) < phrases.MOST_TOLD:
        tied = np.flatnonzero(untold)
        case = tied[data.day[tied].argmin()]
        in_time = np.flatnonzero(np.abs(data.day_numbers - data.day_numbers[case]) <= options.days)
        distances = data.points.distances(in_time, np.full_like(in_time, case))
        close = in_time[distances <= options.space * INCLUSIVE]
        untold[close] = False
        when = phrases.when(data.day[close].min(), data.day[close].max())
        spots.append(phrases.one_after_another(data.whereabouts(close), when))
    if untold.any():
        return Message("knox_no_spot", "They are spread over many places and times.")
    return Counted(
        "knox_thickest",
        "They are thickest, with one case close to {count:whole} other, {spots:semicolons}.",
        "They are thickest, with one case close to {count:whole} others, {spots:semicolons}.",
        int(most),
        spots=spots,
    )


def _pairs(observed: Ints, expected: Floats) -> pd.DataFrame:
    """One row for each cell of the two-by-two table."""
    return pd.DataFrame(
        {
            "time": ["close", "close", "distant", "distant"],
            "space": ["close", "distant", "close", "distant"],
            "observed": observed.ravel(),
            "expected": expected.ravel(),
        }
    )


def _crossed(observed: Ints, expected: Floats, distance: Message, days: Message) -> pd.DataFrame:
    """The same as Knox laid it out: time down, space across, and the totals."""
    table = {say("pairs"): [say("within {limit}", limit=days), say("longer apart"), say("all")]}
    for column, heading in enumerate([say("within {limit}", limit=distance), say("farther apart")]):
        cells = [f"{fixed(observed[row, column])} ({number(expected[row, column])})" for row in range(2)]
        table[heading] = [*cells, fixed(observed[:, column].sum())]
    table[say("all")] = [fixed(total) for total in (*observed.sum(axis=1), observed.sum())]
    return pd.DataFrame(table)


def particular_route(data: CaseData, options: KnoxOptions, factors: Sequence[Bools]) -> Outcome:
    exposed = np.all(factors, axis=0)
    outcome, _ = knox(data.points, data.day_numbers, options.space, options.days, options.draws, exposed)
    return outcome


TEST = ClusterTest(
    title=Message("knox_title", "Knox's test"),
    help="are cases that are close in space close in time?",
    options=KnoxOptions,
    needs=always("points", "dates"),
    run=run,
    particular_route=particular_route,
    formula="p_poisson",
    captions={
        "pairs": Caption(
            Message("knox_pairs", "Close and distant pairs"),
            Message("knox_pairs_note", "In brackets are the pairs expected if place and time were unrelated."),
            is_main=True,
        )
    },
)
