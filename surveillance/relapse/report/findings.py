"""What a study found, in plain sentences, and where one figure would mislead."""

import math
from dataclasses import dataclass

import pandas as pd

from surveillance.core.formats import listed, number, p_value, percent, plural
from surveillance.methods.relapse.estimates import FEW_EVENTS
from surveillance.relapse.report.accounting import Accounting
from surveillance.relapse.report.reader import ORDER, Figure, Reader, limits_text, name_of, ratio_text
from surveillance.settings.study import Study

# Tests of homogeneity have little power, so by custom they warn at 10%. So does a change on adjustment.
DIFFERS = 0.1
CONFOUNDED = 0.1
CLEAR = 0.05

_NOUNS = {"all": "episodes", "first": "first episodes", "relapses": "relapses"}


@dataclass(frozen=True)
class Findings:
    paragraphs: list[str]
    warnings: list[str]
    headline: str
    smallest_count: int


def findings(indicators: pd.DataFrame, study: Study, stratify: list[str], accounting: Accounting) -> Findings:
    read = Reader(indicators, study)
    persons = accounting["persons_analysed"]
    doubt = ["Some records look faulty: see the report."] if accounting.doubts else []
    if not persons:
        nothing = "Nobody was at risk, so nothing could be estimated. The report says who was left out, and why."
        return Findings([nothing], accounting.doubts, " ".join([nothing, *doubt]), 0)

    how_often, effect = _how_often(read, persons), _effect(read)
    misleading = _misleading(read, stratify)
    caution = ["One overall figure may mislead here: see the report."] if misleading else []
    revealed = [persons, read.count("events", "first"), read.count("events", "relapses")]
    revealed += [read.count("persons_with_event", "relapses")]
    # A ratio and its limits give away the events in each arm.
    revealed += [read.count("events", read.main, arm) for arm in ("exposed", "unexposed")]
    paragraphs = [effect + _effect_by_set(read), how_often + _mean_relapses(read), _by_order(read)]
    return Findings(
        paragraphs=[" ".join(sentences) for sentences in paragraphs if sentences],
        warnings=[*misleading, *_thin(read), *_thin_strata(read, stratify), *accounting.doubts],
        headline=" ".join([*how_often, *effect, *caution, *doubt]),
        smallest_count=min(count for count in revealed if count),
    )


def _how_often(read: Reader, persons: int) -> list[str]:
    firsts, relapses = read.count("events", "first"), read.count("events", "relapses")
    facts = [f"{f'{firsts:,}' if firsts else 'none'} had a first episode"] if read.count("spells", "first") else []
    if not read.count("spells", "relapses"):
        reason = "Relapses were not counted" if read.study.max_order == 0 else "Nobody was at risk of a relapse"
        return [f"Of {plural(persons, 'person')} followed, {listed(facts)}.", f"{reason}."]
    facts.append(f"{read.count('persons_with_event', 'relapses'):,} relapsed" if relapses else "none relapsed")
    rate = read.safest("incidence_density", "relapses").times(read.per)
    if relapses:
        detail = f"They had {plural(relapses, 'relapse')}, a rate of {number(rate.estimate)} {read.rate_unit} at risk"
        detail += f" ({read.level} {limits_text(rate)})."
    else:
        detail = f"The rate of relapse could still be as high as {number(rate.upper)} {read.rate_unit} at risk."
    return [f"Of {plural(persons, 'person')} followed, {listed(facts)}.", detail]


def _mean_relapses(read: Reader) -> list[str]:
    mean = read.get("mean_relapses", "relapses", interval="wald")
    if not mean.estimate > 0:
        return []
    return [f"Persons who have had an episode averaged {ratio_text(mean.estimate)} relapses while followed."]


def _by_order(read: Reader) -> list[str]:
    test = read.get("incidence_density_homogeneity", "all", by=ORDER)
    if not test.known:
        return []
    if test.p_value >= CLEAR:
        return [f"The rate shows no clear change from one episode to the next ({p_value(test.p_value)})."]
    orders = [order for order in read.orders if read.count("events", order) >= FEW_EVENTS][:4]
    rates = [read.get("incidence_density", order, interval="wald").times(read.per).estimate for order in orders]
    steps = [
        f"{number(rate)} for {'a first episode' if order == '0' else name_of(order).lower()}"
        for rate, order in zip(rates, orders, strict=True)
    ]
    change = f"The rate changes from one episode to the next ({p_value(test.p_value)})"
    return [f"{change}: {listed(steps)}, {read.rate_unit}." if len(steps) > 1 else f"{change}."]


def _ratio(read: Reader, ratio: Figure) -> str:
    return f"rate ratio {ratio_text(ratio.estimate)}, {read.level} {limits_text(ratio, as_ratio=True)}"


def _direction(ratio: Figure) -> str | None:
    """How the exposed differ, if the interval leaves out 1."""
    if ratio.upper < 1:
        return f"{percent(1 - ratio.estimate, 2 if ratio.estimate > 0.01 else 4)} less often"
    if ratio.lower > 1:
        return (
            f"{number(ratio.estimate, 2)} times as often"
            if ratio.estimate >= 2
            else f"{percent(ratio.estimate - 1)} more often"
        )
    return None


def _effect(read: Reader) -> list[str]:
    exposure, noun = read.study.exposure, _NOUNS[read.main]
    if not exposure:
        return []
    ratio = read.safest("rate_ratio", read.main)
    if math.isnan(ratio.lower):
        return [f"The effect of {exposure} could not be estimated. {ratio.note}"]
    if not ratio.estimate > 0:
        arm = "with" if ratio.known else "without"
        limits = f"{read.level} of the rate ratio: {limits_text(ratio, as_ratio=True)}"
        return [f"There were no {noun} {arm} {exposure} ({limits})."]
    if direction := _direction(ratio):
        than = "as" if direction.endswith("as often") else "than"
        return [f"With {exposure}, {noun} came {direction} {than} without ({_ratio(read, ratio)})."]
    return [f"With {exposure}, {noun} were not clearly more or less frequent than without ({_ratio(read, ratio)})."]


def _effect_by_set(read: Reader) -> list[str]:
    clauses = []
    for episodes in read.sets[1:]:
        ratio, noun = read.safest("rate_ratio", episodes), _NOUNS[episodes]
        if ratio.estimate > 0 and ratio.bounded:
            direction = _direction(ratio)
            verdict = f"came {direction}" if direction else "showed no clear difference"
            clauses.append(f"{noun} {verdict} ({ratio_text(ratio.estimate)}, {limits_text(ratio, as_ratio=True)})")
    return [f"Taken alone, {', and '.join(clauses)}."] if clauses else []


def _misleading(read: Reader, stratify: list[str]) -> list[str]:
    warnings, crude = [], read.safest("rate_ratio", read.main).estimate
    for by in [ORDER, *stratify]:
        name = "episode order" if by == ORDER else by
        rates, risks = (read.get(f"{basis}_ratio_homogeneity", read.main, by=by) for basis in ("rate", "risk"))
        if rates.p_value < DIFFERS or risks.p_value < CLEAR:
            verb = "differs" if rates.p_value < CLEAR else "may differ"
            tests = [
                f"{p_value(test.p_value)} for {on}" for on, test in (("rates", rates), ("risks", risks)) if test.known
            ]
            warnings.append(
                f"The effect of {read.study.exposure} {verb} by {name} ({', '.join(tests)}). "
                f"Read the ratio for each {'order' if by == ORDER else 'stratum'}, not only the overall one."
            )
        adjusted = read.get("rate_ratio", read.main, interval="mantel_haenszel", by=by)
        if adjusted.bounded and not adjusted.note and abs(crude / adjusted.estimate - 1) > CONFOUNDED:
            if by == ORDER:
                cause = "The arms spend their time at different orders, as they will when exposure has an effect."
            else:
                cause = f"The arms differ in {name}, so prefer the adjusted figure."
            warnings.append(
                f"Adjusted for {name}, the rate ratio moves from {ratio_text(crude)} to "
                f"{ratio_text(adjusted.estimate)}. {cause}"
            )
    return warnings


def _thin(read: Reader) -> list[str]:
    thin = [order for order in read.orders if min(read.count("events", order, arm) for arm in read.arms) < FEW_EVENTS]
    if not thin:
        return []
    where = " in an arm" if read.study.exposure else ""
    if thin == read.orders:
        return [f"There are under {FEW_EVENTS} events{where} at every episode order, so the figures are rough."]
    # The last orders are nearly always thin, and are named as one run.
    run = 0
    while run < len(thin) and thin[-1 - run] == read.orders[-1 - run]:
        run += 1
    names = [name_of(order).lower().replace("first", "the first") for order in thin]
    if run > 1:
        names[-run:] = [f"{names[-run]} onwards"]
    return [f"There are under {FEW_EVENTS} events{where} for {listed(names)}. Those figures are rough."]


def _thin_strata(read: Reader, stratify: list[str]) -> list[str]:
    warnings = []
    for column in stratify:
        fewest = [
            min(read.count("events", read.main, arm, column, stratum) for arm in read.arms)
            for stratum in read.strata(column)
        ]
        if thin := sum(events < FEW_EVENTS for events in fewest):
            where = " in an arm" if read.study.exposure else ""
            warnings.append(
                f"There are under {FEW_EVENTS} events{where} in {thin} of the {len(fewest)} strata of {column}."
            )
    return warnings
