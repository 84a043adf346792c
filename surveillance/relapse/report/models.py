"""The regression models in the report: their forest plot, their table, and what to make of them."""

from surveillance.core.messages import say
from surveillance.methods.relapse.regression import ANDERSEN_GILL, MODELS, NEGATIVE_BINOMIAL, PWP_GAP, PWP_TOTAL
from surveillance.relapse.lookup import Indicator
from surveillance.relapse.models import adjusted_for
from surveillance.relapse.report import forest
from surveillance.relapse.report.cells import ReportTable, p_cell, with_limits
from surveillance.relapse.result import StudyResult
from surveillance.relapse.wording import interval_name, ratio_number


def names() -> dict[str, str]:
    return {
        ANDERSEN_GILL: say("Andersen–Gill"),
        PWP_TOTAL: say("PWP, total time"),
        PWP_GAP: say("PWP, gap time"),
        NEGATIVE_BINOMIAL: say("Negative binomial"),
    }


def questions() -> dict[str, str]:
    """What each model asks, by its name."""
    asks = {
        ANDERSEN_GILL: say("At the same time since entry, do the exposed have episodes at another rate?"),
        PWP_TOTAL: say(
            "Prentice, Williams and Peterson ask the same, but only among persons who have had as many episodes so far."
        ),
        PWP_GAP: say(
            "Among persons who have had as many episodes, and at the same time since the last one, "
            "does the next come at another rate?"
        ),
        NEGATIVE_BINOMIAL: say(
            "Do the exposed have more or fewer episodes for their time at risk, given that some persons are more prone?"
        ),
    }
    return {name: asks[measure] for measure, name in names().items()}


def _ratios(result: StudyResult, measure: str) -> list[Indicator]:
    """The crude one, then the adjusted one if the study has it."""
    adjustments = ["", adjusted_for(result.adjusters)] if result.adjusters else [""]
    return [result.lookup.get(measure, "all", interval=MODELS[measure], by=by) for by in adjustments]


def plot(result: StudyResult) -> bytes | None:
    lines = []
    for measure, name in names().items():
        crude, *adjusted = _ratios(result, measure)
        lines.append(forest.Line(name, crude))
        lines += [forest.Line(say("adjusted"), ratio, is_adjusted=True) for ratio in adjusted]
    axis = say("Hazard or rate ratio ({interval})", interval=interval_name(result.study))
    return forest.draw(lines, axis, blank=say("no figure"))


def table(result: StudyResult) -> ReportTable:
    rows = []
    for measure, name in names().items():
        cells = []
        for ratio in _ratios(result, measure):
            cells += [with_limits(ratio, ratio_number), p_cell(ratio)]
        rows.append((name, cells))
    header = [say("Crude"), say("p")]
    if result.adjusters:
        header += [say("Adjusted"), say("p")]
    return ReportTable("models", say("Hazard ratios, and the negative binomial's rate ratio"), header, rows)


def adjustment(result: StudyResult) -> str:
    columns = []
    for adjuster in result.adjusters:
        if adjuster.is_continuous:
            columns.append(say("{column} (as a continuous number)", column=adjuster.column))
        else:
            columns.append(say("{column} (as categories)", column=adjuster.column))
    return say("The adjusted models allow for {columns:and}.", columns=columns) if columns else ""


def agreement(result: StudyResult) -> str:
    """Which models' intervals leave out 1: the adjusted ones, if there are any."""
    fewer, more, unclear = [], [], []
    for measure, name in names().items():
        ratio = _ratios(result, measure)[-1]
        if ratio.upper < 1:
            fewer.append(name)
        elif ratio.lower > 1:
            more.append(name)
        elif ratio.has_limits:
            unclear.append(name)

    verdicts = [
        (fewer, say("All four models find fewer episodes with the exposure."), say("Fewer episodes with the exposure")),
        (more, say("All four models find more episodes with the exposure."), say("More episodes with the exposure")),
        (unclear, say("None of the four models finds a clear difference."), say("No clear difference")),
    ]
    sentences = []
    for models, if_all, if_some in verdicts:
        if len(models) == len(MODELS):
            sentences.append(if_all)
        elif models:
            sentences.append(say("{verdict}: {models:semicolons}.", verdict=if_some, models=models))
    if sentences and result.adjusters:
        sentences.append(say("These are the adjusted models."))
    return " ".join(sentences) or say("No model could be fitted. The table says why.")
