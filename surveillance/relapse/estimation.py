"""From tallies to indicators: those of each cell, and the comparisons across cells."""

from dataclasses import replace

import numpy as np
import pandas as pd

from surveillance.methods.arrays import Floats
from surveillance.methods.relapse import notes
from surveillance.methods.relapse.arms import ARMS, BASES
from surveillance.methods.relapse.association import associations
from surveillance.methods.relapse.estimates import Estimate, Group
from surveillance.methods.relapse.exact import poisson_limits
from surveillance.methods.relapse.frequency import frequencies
from surveillance.methods.relapse.means import mean, mean_difference, standard_deviation
from surveillance.methods.relapse.stratified import Pools, frequency_homogeneity, mantel_haenszel, ratio_homogeneity
from surveillance.relapse.rows import MAIN_SETS, ORDER, rows_of
from surveillance.relapse.tallies import Tallies
from surveillance.settings.study import Study

_LARGEST_LOG = 700  # beyond which exp overflows


def groups_of(study: Study) -> tuple[Group, ...]:
    return ("total", *ARMS) if study.exposure else ("total",)


def rows_within_cells(
    cells: Tallies, study: Study, stratified_by: str | None = None, strata: np.ndarray | None = None
) -> pd.DataFrame:
    """Everything that one cell can say by itself."""
    episodes = cells.labels("episodes")
    estimates = []
    for group in groups_of(study):
        estimates += _counts(cells, group, study.confidence)
        for basis in BASES:
            estimates += frequencies(cells.arms(basis), group, study.confidence)

    for basis in BASES:
        if study.exposure:
            estimates += associations(cells.arms(basis), study.confidence)
        else:
            is_main = np.isin(episodes, MAIN_SETS)
            estimates.append(Estimate(f"{basis}_ratio", np.nan, note=notes.NO_EXPOSURE, applies=is_main))

    estimates += _means(cells, "time_at_risk", cells.days_in_unit, study)
    estimates += _means(cells, "episode_length", cells.days_in_unit, study)
    for estimate in _means(cells, "relapses", 1, study):
        estimates.append(replace(estimate, applies=episodes == "relapses"))
    return rows_of(estimates, episodes, stratified_by, strata)


def rows_across_cells(tallies: Tallies, factors: dict[str, str], study: Study) -> list[pd.DataFrame]:
    """Adjusted figures and tests of homogeneity: over orders, over each column, and over all of them together."""
    columns = {ORDER: ORDER, **factors}
    groupings = [[factor] for factor in columns]
    if len(factors) > 1:
        groupings.append([*factors])
    if factors:
        groupings.append([ORDER, *factors])

    parts = []
    for grouping in groupings:
        cells = tallies.by(*grouping)
        pool_of_cell, episodes = pd.factorize(cells.labels("episodes"))
        pools = Pools(pool_of_cell.astype(np.int64), len(episodes))
        estimates = _pooled(cells, pools, study, test_homogeneity=len(grouping) == 1)
        if estimates:
            stratified_by = " + ".join(columns[factor] for factor in grouping)
            parts.append(rows_of(estimates, episodes, stratified_by))
    return parts


def _pooled(cells: Tallies, pools: Pools, study: Study, *, test_homogeneity: bool) -> list[Estimate]:
    estimates = []
    for basis in BASES:
        arms = cells.arms(basis)
        if study.exposure:
            estimates += mantel_haenszel(arms, pools, study.confidence)
        if test_homogeneity:
            estimates.append(frequency_homogeneity(arms, pools))
        if test_homogeneity and study.exposure:
            estimates.append(ratio_homogeneity(arms, pools))
    return estimates


def _counts(cells: Tallies, group: Group, confidence: float) -> list[Estimate]:
    rates, risks = cells.arms("rate"), cells.arms("risk")
    events = rates.events(group)
    days = {"exposed": cells["rate_exposed_at_risk"], "unexposed": cells["rate_unexposed_at_risk"]}
    days["total"] = days["exposed"] + days["unexposed"]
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
    estimates = []
    for group, moments in values.items():
        estimates.append(mean(f"mean_{quantity}", moments, group, study.confidence))
        estimates.append(standard_deviation(f"sd_{quantity}", moments, group))
    if study.exposure:
        measure = f"mean_{quantity}_difference"
        estimates.append(mean_difference(measure, values["exposed"], values["unexposed"], study.confidence))
    if study.log_means:
        estimates += _geometric_means(cells, quantity, unit, study)
    return estimates


def _geometric_means(cells: Tallies, quantity: str, unit: float, study: Study) -> list[Estimate]:
    # Lengths and counts of relapses can be 0, so their logarithm is that of one more.
    added = 0 if quantity == "time_at_risk" else 1
    logs = {group: cells.moments(f"log_{quantity}", group) for group in groups_of(study)}
    measure = f"geometric_mean_{quantity}"
    estimates = []
    for group, moments in logs.items():
        estimates.append(_from_logs(mean(measure, moments, group, study.confidence), added, unit))
    if study.exposure:
        difference = mean_difference(f"{measure}_ratio", logs["exposed"], logs["unexposed"], study.confidence)
        estimates.append(_from_logs(difference))
    return estimates


def _from_logs(estimate: Estimate, added: int = 0, unit: float = 1) -> Estimate:
    def back(log: Floats | float) -> Floats:
        return np.asarray((np.exp(np.minimum(log, _LARGEST_LOG)) - added) / unit)

    return replace(estimate, value=back(estimate.value), lower=back(estimate.lower), upper=back(estimate.upper))
