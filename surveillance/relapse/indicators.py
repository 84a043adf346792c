"""The indicators of each cell, and the comparisons across cells."""

from dataclasses import replace

import numpy as np
import pandas as pd

from surveillance.methods.relapse.arms import GROUPS
from surveillance.methods.relapse.association import associations
from surveillance.methods.relapse.estimates import Estimate, Group
from surveillance.methods.relapse.exact import poisson_limits
from surveillance.methods.relapse.frequency import frequencies
from surveillance.methods.relapse.means import mean, mean_difference, standard_deviation
from surveillance.methods.relapse.stratified import Pools, frequency_homogeneity, mantel_haenszel, ratio_homogeneity
from surveillance.relapse.rows import rows_of
from surveillance.relapse.tallies import BASES, ORDER, SETS, Tallies
from surveillance.settings.study import Study


def groups_of(study: Study) -> tuple[Group, ...]:
    return GROUPS if study.exposure else GROUPS[:1]


def within(cells: Tallies, study: Study) -> list[Estimate]:
    """Everything that one cell can say by itself."""
    found = []
    for group in groups_of(study):
        found += _totals(cells, group, study.confidence)
        for basis in BASES:
            found += frequencies(cells.arms(basis), group, study.confidence)
    for basis in BASES:
        if study.exposure:
            found += associations(cells.arms(basis), study.confidence)
        else:
            main = np.isin(cells.labels("episodes"), SETS)
            found.append(Estimate(f"{basis}_ratio", np.nan, note="The study names no exposure.", applies=main))
    for quantity in ("time_at_risk", "episode_length"):
        found += _means(cells, quantity, cells.days_in_unit, study)
    are_relapses = cells.labels("episodes") == "relapses"
    return found + [replace(each, applies=are_relapses) for each in _means(cells, "relapses", 1, study)]


def across(tallies: Tallies, factors: dict[str, str], study: Study) -> list[pd.DataFrame]:
    """Adjusted figures and tests of homogeneity: over orders, over each column, and over all of them together."""
    names = {ORDER: ORDER, **factors}
    groupings = [[factor] for factor in names] + [list(factors)] * (len(factors) > 1) + [list(names)] * bool(factors)
    parts = []
    for grouping in groupings:
        cells = tallies.by(*grouping)
        of_cell, episodes = pd.factorize(cells.labels("episodes"))
        pools = Pools(of_cell.astype(np.int64), len(episodes))
        found = []
        for arms in map(cells.arms, BASES):
            if study.exposure:
                found += mantel_haenszel(arms, pools, study.confidence)
            if len(grouping) == 1:
                found += [frequency_homogeneity(arms, pools)]
                found += [ratio_homogeneity(arms, pools)] if study.exposure else []
        if found:
            parts.append(rows_of(found, episodes, " + ".join(names[factor] for factor in grouping)))
    return parts


def _totals(cells: Tallies, group: Group, confidence: float) -> list[Estimate]:
    rates, risks = cells.arms("rate"), cells.arms("risk")
    events = rates.events(group)
    days = {"exposed": cells["rate_1"], "unexposed": cells["rate_3"], "total": cells["rate_1"] + cells["rate_3"]}
    return [
        Estimate("persons", rates.persons[group], group=group),
        Estimate("persons_with_event", cells["persons_with_event"], applies=group == "total"),
        Estimate("events", events, "exact", *poisson_limits(events, confidence), group=group),
        Estimate("days", days[group], group=group),
        Estimate("person_time", rates.at_risk(group), group=group),
        Estimate("spells", risks.at_risk(group), group=group),
        Estimate("spells_with_event", risks.events(group), group=group),
    ]


def _means(cells: Tallies, quantity: str, unit: float, study: Study) -> list[Estimate]:
    values = {group: cells.moments(quantity, group).in_units_of(unit) for group in groups_of(study)}
    found = []
    for group, moments in values.items():
        found += [mean(f"mean_{quantity}", moments, group, study.confidence)]
        found += [standard_deviation(f"sd_{quantity}", moments, group)]
    if study.exposure:
        found += [
            mean_difference(f"mean_{quantity}_difference", values["exposed"], values["unexposed"], study.confidence)
        ]
    return found + (_geometric_means(cells, quantity, unit, study) if study.log_means else [])


def _geometric_means(cells: Tallies, quantity: str, unit: float, study: Study) -> list[Estimate]:
    # Lengths and counts of relapses can be 0, so their logarithm is that of one more.
    added = 0 if quantity == "time_at_risk" else 1
    logs = {group: cells.moments(f"log_{quantity}", group) for group in groups_of(study)}

    def unlogged(each: Estimate, less: int, per: float) -> Estimate:
        value, lower, upper = (
            (np.exp(np.minimum(log, 700)) - less) / per for log in (each.value, each.lower, each.upper)
        )
        return replace(each, value=value, lower=lower, upper=upper)

    name = f"geometric_mean_{quantity}"
    found = [unlogged(mean(name, moments, group, study.confidence), added, unit) for group, moments in logs.items()]
    if study.exposure:
        found += [
            unlogged(mean_difference(f"{name}_ratio", logs["exposed"], logs["unexposed"], study.confidence), 0, 1)
        ]
    return found
