"""Jacquez's test: are a case's nearest neighbours in space also its nearest in time?"""

from surveillance.clusters import phrases
from surveillance.clusters.case_data import CaseData
from surveillance.clusters.definition import Answer, ClusterTest, always
from surveillance.clusters.options import NearestOptions
from surveillance.core.messages import Counted, Message
from surveillance.methods.clusters.nearest import jacquez


def run(data: CaseData, options: NearestOptions) -> Answer:
    outcome = jacquez(data.points, data.day_numbers, options.nearest, options.draws)
    sentence = Counted(
        "jacquez_found",
        "A case is among the {nearest} nearest to another in both space and time {count:whole} time, {against}.",
        "A case is among the {nearest} nearest to another in both space and time {count:whole} times, {against}.",
        outcome.statistic,
        nearest=options.nearest,
        against=phrases.against(outcome.expected),
    )
    return Answer(
        outcome,
        sentence,
        statistic_name=Message("jacquez_statistic", "Neighbours in space and time"),
        figures={"nearest": options.nearest} | outcome.figures,
    )


TEST = ClusterTest(
    title=Message("jacquez_title", "Jacquez's nearest neighbours"),
    help="as knox, by nearest neighbours",
    options=NearestOptions,
    needs=always("points", "dates"),
    run=run,
    says_where=False,
)
