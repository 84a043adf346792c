"""Cuzick and Edwards's test: are a case's nearest neighbours other cases, more often than controls?"""

from surveillance.clusters import phrases
from surveillance.clusters.case_data import CaseData
from surveillance.clusters.definition import Answer, ClusterTest, Highlights, always
from surveillance.clusters.options import ControlOptions, NearestOptions
from surveillance.core.messages import Counted, Message
from surveillance.methods.clusters.nearest import cuzick_edwards


class CuzickEdwardsOptions(ControlOptions, NearestOptions):
    pass


def run(data: CaseData, options: CuzickEdwardsOptions) -> Answer:
    is_case = data.count > 0
    outcome = cuzick_edwards(data.points, is_case, options.nearest, options.draws)
    sentence = Counted(
        "cuzick_edwards_found",
        "Of the {nearest} nearest neighbours of each case, {count:whole} in all is a case too, {against}.",
        "Of the {nearest} nearest neighbours of each case, {count:whole} in all are cases too, {against}.",
        outcome.statistic,
        nearest=options.nearest,
        against=phrases.against(outcome.expected),
    )
    label = Message("cuzick_edwards_highlight", "Cases")
    return Answer(
        outcome,
        sentence,
        statistic_name=Message("cuzick_edwards_statistic", "Cases next to cases"),
        highlights=Highlights(rows=is_case, label=label, others_are_controls=True),
        figures={"nearest": options.nearest} | outcome.figures,
    )


TEST = ClusterTest(
    title=Message("cuzick_edwards_title", "Cuzick and Edwards's test"),
    help="in space, against controls",
    options=CuzickEdwardsOptions,
    needs=always("points"),
    run=run,
    files=("areas", "controls"),
    says_where=False,
)
