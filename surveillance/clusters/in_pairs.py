"""The tests on pairs of cases: Knox's, Mantel's, Jacquez's, and Cuzick and Edwards's."""

import numpy as np

from surveillance.clusters.options import ControlOptions, Inquiry, KnoxOptions, NearestOptions
from surveillance.clusters.report.evidence import Highlights
from surveillance.clusters.report.sentences import against, distance
from surveillance.clusters.result import Answer
from surveillance.clusters.sample import Sample
from surveillance.core.formats import number, plural
from surveillance.methods.arrays import Bools
from surveillance.methods.clusters.finding import Draws
from surveillance.methods.clusters.knox import knox
from surveillance.methods.clusters.mantel import mantel
from surveillance.methods.clusters.nearest import cuzick_edwards, jacquez


def run_knox(sample: Sample, options: KnoxOptions, draws: Draws) -> Answer:
    finding, close = knox(sample.points, sample.dates, options.space, options.days, draws)
    return Answer(
        finding,
        f"{plural(finding.statistic, 'pair of cases lies', 'pairs of cases lie')} within "
        f"{distance(options.space, sample.points.geographic)} and {plural(options.days, 'day')} of each other, "
        f"{against(finding.expected)}.",
        "close pairs",
        Highlights(rows=close, name="In a close pair"),
        {"space": options.space, "days": options.days} | finding.figures,
    )


def run_knox_particular(sample: Sample, options: KnoxOptions, draws: Draws, factors: list[Bools]) -> Answer:
    finding, _ = knox(sample.points, sample.dates, options.space, options.days, draws, np.all(factors, axis=0))
    return Answer(finding, "", "close pairs")


def run_mantel(sample: Sample, options: Inquiry, draws: Draws) -> Answer:
    finding = mantel(sample.points, sample.dates, draws)
    sentence = f"Over all pairs of cases, distance and days apart have a correlation of {number(finding.statistic, 2)}."
    return Answer(finding, sentence, "correlation", figures=finding.figures)


def run_jacquez(sample: Sample, options: NearestOptions, draws: Draws) -> Answer:
    finding = jacquez(sample.points, sample.dates, options.nearest, draws)
    return Answer(
        finding,
        f"A case is among the {options.nearest} nearest to another in both space and time "
        f"{plural(finding.statistic, 'time')}, {against(finding.expected)}.",
        "neighbours in space and time",
        figures={"nearest": options.nearest} | finding.figures,
    )


def run_cuzick_edwards(sample: Sample, options: ControlOptions, draws: Draws) -> Answer:
    is_case = sample.count > 0
    finding = cuzick_edwards(sample.points, is_case, options.nearest, draws)
    return Answer(
        finding,
        f"One of the {options.nearest} nearest to a case is another case, and no control, "
        f"{plural(finding.statistic, 'time')}, {against(finding.expected)}.",
        "cases next to cases",
        Highlights(rows=is_case, name="Cases", others="Controls"),
        {"nearest": options.nearest} | finding.figures,
    )
