"""Where one overall figure would mislead, and where the figures are rough."""

from surveillance.core.messages import NOTHING, Message, sentences, verbatim
from surveillance.methods.relapse.notes import FEW_EVENTS
from surveillance.relapse.lookup import Lookup
from surveillance.relapse.rows import ORDER
from surveillance.relapse.wording import Rounded, ratio_number

CLEAR_P = 0.05
# Tests of homogeneity have little power, so by custom they warn at 10%. So does a change on adjustment.
SUGGESTIVE_P = 0.1
CONFOUNDING_CHANGE = 0.1


def misleading_figures(lookup: Lookup) -> list[Message]:
    warnings = []
    for by in [ORDER, *lookup.stratify]:
        warnings += [_effect_differs(lookup, by), _adjustment_matters(lookup, by)]
    return [warning for warning in warnings if warning]


def thin_cells(lookup: Lookup) -> list[Message]:
    warnings = [_thin_orders(lookup)]
    warnings += [_thin_strata(lookup, column) for column in lookup.stratify]
    return [warning for warning in warnings if warning]


def _factor_name(by: str) -> Message:
    return Message("study_by_order", "episode order") if by == ORDER else verbatim(by)


def _effect_differs(lookup: Lookup, by: str) -> Message:
    rates, risks = lookup.homogeneity_of_ratio("rate", by), lookup.homogeneity_of_ratio("risk", by)
    if not (rates.p_value < SUGGESTIVE_P or risks.p_value < CLEAR_P):
        return NOTHING

    tests = []
    if rates.is_known:
        tests.append(Message("study_p_for_rates", "{p:p} for rates", p=rates.p_value))
    if risks.is_known:
        tests.append(Message("study_p_for_risks", "{p:p} for risks", p=risks.p_value))
    values = {"exposure": lookup.study.exposure, "factor": _factor_name(by), "tests": tests}
    if rates.p_value < CLEAR_P:
        verdict = Message("study_differs", "The effect of {exposure} differs by {factor} ({tests:commas}).", **values)
    else:
        verdict = Message(
            "study_may_differ", "The effect of {exposure} may differ by {factor} ({tests:commas}).", **values
        )

    if by == ORDER:
        advice = Message("study_read_each_order", "Read the ratio for each order, not only the overall one.")
    else:
        advice = Message("study_read_each_stratum", "Read the ratio for each stratum, not only the overall one.")
    return sentences(verdict, advice)


def _adjustment_matters(lookup: Lookup, by: str) -> Message:
    crude = lookup.safest("rate_ratio", lookup.main_set)
    adjusted = lookup.adjusted_ratio("rate", by)
    is_sound = adjusted.has_limits and not adjusted.note
    if not (is_sound and abs(crude.estimate / adjusted.estimate - 1) > CONFOUNDING_CHANGE):
        return NOTHING

    change = Message(
        "study_adjustment_matters",
        "Adjusted for {factor}, the rate ratio moves from {crude} to {adjusted}.",
        factor=_factor_name(by),
        crude=Rounded(crude.estimate, ratio_number),
        adjusted=Rounded(adjusted.estimate, ratio_number),
    )
    if by == ORDER:
        cause = Message(
            "study_arms_at_other_orders",
            "The arms spend their time at different orders, as they will when exposure has an effect.",
        )
    else:
        cause = Message("study_confounded", "The arms differ in {column}, so prefer the adjusted figure.", column=by)
    return sentences(change, cause)


def _is_thin(lookup: Lookup, episodes: str, by: str = "", stratum: str = "") -> bool:
    return any(lookup.count("events", episodes, arm, by, stratum) < FEW_EVENTS for arm in lookup.arms)


def _few_events(lookup: Lookup) -> Message:
    if lookup.study.exposure:
        return Message("study_few_in_an_arm", "under {few} events in an arm", few=FEW_EVENTS)
    return Message("study_few_events", "under {few} events", few=FEW_EVENTS)


def _thin_orders(lookup: Lookup) -> Message:
    thin = [order for order in lookup.orders if _is_thin(lookup, order)]
    if not thin:
        return NOTHING
    if thin == lookup.orders:
        return Message(
            "study_all_orders_thin",
            "There are {few_events} at every episode order, so the figures are rough.",
            few_events=_few_events(lookup),
        )

    # The last orders are nearly always thin, and are named as one run.
    last_full = max(int(order) for order in lookup.orders if order not in thin)
    run = [order for order in thin if int(order) > last_full]
    if len(run) > 1:
        names = [_order_name(order) for order in thin if order not in run]
        names.append(Message("study_orders_onwards", "relapse {order} onwards", order=run[0]))
    else:
        names = [_order_name(order) for order in thin]
    return Message(
        "study_orders_thin",
        "There are {few_events} for {orders:and}. Those figures are rough.",
        few_events=_few_events(lookup),
        orders=names,
    )


def _order_name(order: str) -> Message:
    if order == "0":
        return Message("study_order_first", "the first episode")
    return Message("study_order", "relapse {order}", order=order)


def _thin_strata(lookup: Lookup, column: str) -> Message:
    strata = lookup.strata(column)
    thin = sum(_is_thin(lookup, lookup.main_set, column, stratum) for stratum in strata)
    if not thin:
        return NOTHING
    return Message(
        "study_strata_thin",
        "There are {few_events} in {thin} of the {strata} strata of {column}.",
        few_events=_few_events(lookup),
        thin=thin,
        strata=len(strata),
        column=column,
    )
