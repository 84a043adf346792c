"""The report's tables that compare the exposed with the unexposed."""

from dataclasses import replace

from surveillance.core.messages import say
from surveillance.methods.relapse.arms import BASES, FREQUENCY, Basis
from surveillance.methods.relapse.fractions import FRACTIONS, Fraction
from surveillance.relapse.lookup import Indicator, Lookup
from surveillance.relapse.report.cells import EMPTY, ReportTable, TableCell, name_of, p_cell, with_counts, with_limits
from surveillance.relapse.rows import ORDER
from surveillance.relapse.wording import rate_unit, ratio_number, time_units

# The measures that a frequency is the quotient of.
_COUNTS = {"rate": ("events", "person_time"), "risk": ("spells_with_event", "spells")}


def ratios(lookup: Lookup, basis: Basis) -> ReportTable:
    if basis == "rate":
        caption = say(
            "Rates {unit} (beneath: episodes in {units} at risk)",
            unit=rate_unit(lookup),
            units=time_units(lookup.study),
        )
    else:
        caption = say("Risks in percent (beneath: episodes in spells)")
    rows = [(name_of(episodes), _comparison(lookup, basis, episodes)) for episodes in lookup.sets_and_orders]
    return ReportTable(f"{basis}-ratios", caption, _comparison_header(basis), rows)


def ratios_by_stratum(lookup: Lookup, column: str) -> ReportTable:
    episodes = lookup.main_set
    caption = say("{episodes} by {column} and exposure", episodes=name_of(episodes), column=column)
    rows = [(stratum, _comparison(lookup, "rate", episodes, column, stratum)) for stratum in lookup.strata(column)]
    return ReportTable(f"rate-ratios-by-{column}", caption, _comparison_header("rate"), rows)


def _comparison_header(basis: Basis) -> list[str]:
    ratio = say("Rate ratio") if basis == "rate" else say("Risk ratio")
    return [say("Exposed"), say("Unexposed"), ratio, say("p")]


def _comparison(lookup: Lookup, basis: Basis, episodes: str, by: str = "", stratum: str = "") -> list[TableCell]:
    cells = []
    for arm in lookup.arms:
        events, at_risk = (lookup.total(count, episodes, arm, by, stratum) for count in _COUNTS[basis])
        frequency = lookup.get(FREQUENCY[basis], episodes, arm, "wald", by, stratum)
        cells.append(with_counts(frequency.times(lookup.multiplier(basis)), events, at_risk))
    ratio = lookup.safest(f"{basis}_ratio", episodes, by=by, stratum=stratum)
    return [*cells, with_limits(ratio, ratio_number), p_cell(ratio)]


def adjusted(lookup: Lookup) -> ReportTable:
    cells = []
    for basis in BASES:
        crude = lookup.get(f"{basis}_ratio", lookup.main_set, interval="wald")
        cells += [with_limits(crude, ratio_number), EMPTY]
    rows = [(say("Nothing (crude)"), cells), (say("Episode order"), _adjusted_for(lookup, ORDER))]
    rows += [(column, _adjusted_for(lookup, column)) for column in lookup.stratify]
    if lookup.stratify:
        everything = " + ".join([ORDER, *lookup.stratify])
        rows.append((say("All of these"), _adjusted_for(lookup, everything)))

    caption = say("{episodes}, adjusted by Mantel and Haenszel's method for…", episodes=name_of(lookup.main_set))
    header = [say("Rate ratio"), say("Same in each? p"), say("Risk ratio"), say("Same in each? p")]
    return ReportTable("adjusted", caption, header, rows)


def _adjusted_for(lookup: Lookup, by: str) -> list[TableCell]:
    cells = []
    for basis in BASES:
        test = lookup.homogeneity_of_ratio(basis, by)
        cells.append(with_limits(lookup.adjusted_ratio(basis, by), ratio_number))
        cells.append(EMPTY if test.row is None else p_cell(test))
    return cells


def intervals(lookup: Lookup) -> ReportTable:
    names = {
        "robust": say("Robust"),
        "bootstrap": say("Bootstrap"),
        "exact": say("Exact"),
        "wald": say("Wald"),
        "test_based": say("Test-based"),
    }
    if not lookup.get("rate_ratio", lookup.main_set, interval="bootstrap").is_known:
        del names["bootstrap"]

    rows = []
    for interval, name in names.items():
        cells = []
        for basis in BASES:
            ratio = lookup.get(f"{basis}_ratio", lookup.main_set, interval=interval)
            cells.append(with_limits(ratio, ratio_number))
            cells.append(EMPTY if interval == "bootstrap" else p_cell(ratio))
        rows.append((name, cells))
    caption = say("{episodes}, by each kind of interval", episodes=name_of(lookup.main_set))
    return ReportTable("intervals", caption, [say("Rate ratio"), say("p"), say("Risk ratio"), say("p")], rows)


def differences(lookup: Lookup, basis: Basis) -> ReportTable:
    if basis == "rate":
        caption = say(
            "The rate difference {unit}, and the share of episodes that goes with the exposure", unit=rate_unit(lookup)
        )
    else:
        caption = say("The risk difference in percentage points, and the share of episodes that goes with the exposure")
    rows = [(name_of(episodes), _impact(lookup, basis, episodes)) for episodes in lookup.sets_and_orders]
    header = [say("Difference"), say("Among the exposed"), say("In total")]
    return ReportTable(f"{basis}-differences", caption, header, rows)


def _impact(lookup: Lookup, basis: Basis, episodes: str) -> list[TableCell]:
    difference = lookup.safest(f"{basis}_difference", episodes)
    kind = "prevented" if difference.estimate < 0 else "attributable"
    interval = lookup.safest(f"{basis}_ratio", episodes).interval
    cells = [with_limits(difference.times(lookup.multiplier(basis)))]
    for fraction in FRACTIONS:
        if fraction.kind == kind:
            share = lookup.get(fraction.measure(basis), episodes, interval=interval)
            cells.append(_fraction_cell(fraction, share.times(100)))
    return cells


def _fraction_cell(fraction: Fraction, percentage: Indicator) -> TableCell:
    cell = with_limits(percentage)
    if not percentage.is_known:
        return cell
    if fraction.kind == "prevented":
        return replace(cell, text=say("{share}% prevented", share=cell.text))
    return replace(cell, text=say("{share}% attributable", share=cell.text))
