"""Mantel's test: do distances between cases rise with the days between them?"""

from surveillance.clusters import phrases
from surveillance.clusters.case_data import CaseData
from surveillance.clusters.definition import Answer, ClusterTest, always
from surveillance.clusters.options import CommonOptions
from surveillance.core.messages import Message
from surveillance.methods.clusters.mantel import mantel


def run(data: CaseData, options: CommonOptions) -> Answer:
    outcome = mantel(data.points, data.day_numbers, options.draws)
    sentence = Message(
        "mantel_found",
        "Over all pairs of cases, distance and days apart have a correlation of {r:number}.",
        r=phrases.roughly(outcome.statistic),
    )
    return Answer(outcome, sentence, Message("mantel_statistic", "Correlation"), figures=outcome.figures)


TEST = ClusterTest(
    title=Message("mantel_title", "Mantel's test"),
    help="as knox, over all distances",
    options=CommonOptions,
    needs=always("points", "dates"),
    run=run,
    says_where=False,
)
