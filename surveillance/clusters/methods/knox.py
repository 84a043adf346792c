"""Knox's test: are cases that are close in space also close in time?"""

from collections.abc import Sequence

import numpy as np
from pydantic import Field

from surveillance.clusters import phrases
from surveillance.clusters.case_data import CaseData
from surveillance.clusters.definition import Answer, ClusterTest, Highlights, always
from surveillance.clusters.options import MOST_DAYS, CommonOptions
from surveillance.core.messages import Counted, Message
from surveillance.methods.arrays import Bools
from surveillance.methods.clusters.knox import knox
from surveillance.methods.clusters.outcome import Outcome


class KnoxOptions(CommonOptions):
    space: float = Field(ge=0, description="the critical distance; km for longitude and latitude.")
    days: int = Field(ge=0, le=MOST_DAYS, description="the critical time.")


def run(data: CaseData, options: KnoxOptions) -> Answer:
    outcome, in_a_pair = knox(data.points, data.day_numbers, options.space, options.days, options.draws)
    sentence = Counted(
        "knox_found",
        "{count:whole} pair of cases lies within {distance} and {days} of each other, {against}.",
        "{count:whole} pairs of cases lie within {distance} and {days} of each other, {against}.",
        outcome.statistic,
        distance=phrases.distance(options.space, data.points.geographic),
        days=phrases.days(options.days),
        against=phrases.against(outcome.expected),
    )
    return Answer(
        outcome,
        sentence,
        statistic_name=Message("knox_statistic", "Close pairs"),
        highlights=Highlights(rows=in_a_pair, label=Message("knox_highlight", "In a close pair")),
        figures={"space": options.space, "days": options.days} | outcome.figures,
    )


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
)
