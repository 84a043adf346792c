"""What a study found, in plain sentences: the opening of its report, and its headline in the bulletin."""

from dataclasses import dataclass

from surveillance.core.messages import NOTHING, Counted, Message, sentences
from surveillance.methods.relapse.arms import ARMS
from surveillance.methods.relapse.notes import FEW_EVENTS
from surveillance.relapse.accounting import Accounting
from surveillance.relapse.cautions import CLEAR_P, misleading_figures, thin_cells
from surveillance.relapse.effect import effect_in_each_set, overall_effect
from surveillance.relapse.lookup import Lookup
from surveillance.relapse.rows import ORDER
from surveillance.relapse.wording import Rounded, interval_name, limits, rate_unit, ratio_number

_MOST_RATES_QUOTED = 4

_NOBODY_AT_RISK = Message(
    "study_nobody_at_risk",
    "Nobody was at risk, so nothing could be estimated. The report says who was left out, and why.",
)
_MAY_MISLEAD = Message("study_may_mislead", "One overall figure may mislead here: see the report.")
_FAULTY_RECORDS = Message("study_faulty_records", "Some records look faulty: see the report.")


@dataclass(frozen=True)
class Summary:
    paragraphs: list[Message]
    warnings: list[Message]
    headline: Message
    smallest_count: int


def summarise(lookup: Lookup, accounting: Accounting) -> Summary:
    persons = accounting.persons_analysed
    faulty = _FAULTY_RECORDS if accounting.warnings else NOTHING
    if not persons:
        return Summary([_NOBODY_AT_RISK], accounting.warnings, sentences(_NOBODY_AT_RISK, faulty), 0)

    how_often = sentences(_who_fell_ill(lookup, persons), _rate_of_relapse(lookup))
    effect = overall_effect(lookup)
    paragraphs = [
        [effect, effect_in_each_set(lookup)],
        [how_often, _mean_relapses(lookup)],
        [_change_with_order(lookup)],
    ]
    misleading = misleading_figures(lookup)
    return Summary(
        paragraphs=[sentences(*paragraph) for paragraph in paragraphs if any(paragraph)],
        warnings=[*misleading, *thin_cells(lookup), *accounting.warnings],
        headline=sentences(how_often, effect, _MAY_MISLEAD if misleading else NOTHING, faulty),
        smallest_count=_smallest_count(lookup, persons),
    )


def _smallest_count(lookup: Lookup, persons: int) -> int:
    revealed = [
        persons,
        lookup.count("events", "first"),
        lookup.count("events", "relapses"),
        lookup.count("persons_with_event", "relapses"),
    ]
    # A ratio and its limits give away the events in each arm.
    revealed += [lookup.count("events", lookup.main_set, arm) for arm in ARMS]
    return min(count for count in revealed if count)


def _who_fell_ill(lookup: Lookup, persons: int) -> Message:
    facts = []
    if lookup.count("spells", "first"):
        facts.append(_had_a_first_episode(lookup.count("events", "first")))
    if lookup.count("spells", "relapses"):
        facts.append(_relapsed(lookup.count("persons_with_event", "relapses")))
    return Counted(
        "study_persons_followed",
        "Of {count:whole} person followed, {facts:and}.",
        "Of {count:whole} persons followed, {facts:and}.",
        count=persons,
        facts=facts,
    )


def _had_a_first_episode(persons: int) -> Message:
    if not persons:
        return Message("study_no_first_episode", "none had a first episode")
    return Counted(
        "study_first_episodes", "{count:whole} had a first episode", "{count:whole} had a first episode", count=persons
    )


def _relapsed(persons: int) -> Message:
    if not persons:
        return Message("study_none_relapsed", "none relapsed")
    return Counted("study_relapsed", "{count:whole} relapsed", "{count:whole} relapsed", count=persons)


def _rate_of_relapse(lookup: Lookup) -> Message:
    if lookup.study.max_order == 0:
        return Message("study_relapses_not_counted", "Relapses were not counted.")
    if not lookup.count("spells", "relapses"):
        return Message("study_no_risk_of_relapse", "Nobody was at risk of a relapse.")

    relapses = lookup.count("events", "relapses")
    rate = lookup.safest("incidence_density", "relapses").times(lookup.rates_per)
    if not relapses:
        return Message(
            "study_highest_rate",
            "The rate of relapse could still be as high as {rate} {unit} at risk.",
            rate=Rounded(rate.upper),
            unit=rate_unit(lookup),
        )
    return Counted(
        "study_rate",
        "They had {count:whole} relapse, a rate of {rate} {unit} at risk ({interval} {limits}).",
        "They had {count:whole} relapses, a rate of {rate} {unit} at risk ({interval} {limits}).",
        count=relapses,
        rate=Rounded(rate.estimate),
        unit=rate_unit(lookup),
        interval=interval_name(lookup.study),
        limits=limits(rate),
    )


def _mean_relapses(lookup: Lookup) -> Message:
    mean = lookup.get("mean_relapses", "relapses", interval="wald").estimate
    if not mean > 0:
        return NOTHING
    return Message(
        "study_mean_relapses",
        "Persons who have had an episode averaged {mean} relapses while followed.",
        mean=Rounded(mean, ratio_number),
    )


def _change_with_order(lookup: Lookup) -> Message:
    test = lookup.get("incidence_density_homogeneity", "all", by=ORDER)
    if not test.is_known:
        return NOTHING
    if test.p_value >= CLEAR_P:
        return Message(
            "study_rate_steady", "The rate shows no clear change from one episode to the next ({p:p}).", p=test.p_value
        )

    orders = [order for order in lookup.orders if lookup.count("events", order) >= FEW_EVENTS]
    if len(orders) < 2:
        return Message("study_rate_changes", "The rate changes from one episode to the next ({p:p}).", p=test.p_value)
    return Message(
        "study_rates_by_order",
        "The rate changes from one episode to the next ({p:p}): {rates:and}, {unit}.",
        p=test.p_value,
        rates=[_rate_at(lookup, order) for order in orders[:_MOST_RATES_QUOTED]],
        unit=rate_unit(lookup),
    )


def _rate_at(lookup: Lookup, order: str) -> Message:
    rate = lookup.get("incidence_density", order, interval="wald").times(lookup.rates_per).estimate
    if order == "0":
        return Message("study_rate_of_first", "{rate:number} for a first episode", rate=rate)
    return Message("study_rate_of_order", "{rate:number} for relapse {order}", rate=rate, order=order)
