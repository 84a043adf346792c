"""The report's tables of how often episodes come, and how long they and the spells between them last."""

from dataclasses import replace

from surveillance.core.formats import number
from surveillance.core.messages import NOTHING, say, say_count
from surveillance.methods.relapse.arms import FREQUENCY
from surveillance.relapse.lookup import Indicator, Lookup
from surveillance.relapse.report.cells import (
    EMPTY,
    ReportTable,
    TableCell,
    name_of,
    p_cell,
    with_limits,
    without_limits,
)
from surveillance.relapse.wording import rate_unit, time_units


def overall(lookup: Lookup) -> ReportTable:
    caption = say("Everyone together. Rates are {unit}", unit=rate_unit(lookup))
    rows = [(name_of(episodes), _frequencies(lookup, episodes)) for episodes in lookup.sets_and_orders]
    return ReportTable("frequency", caption, _frequency_header(lookup), rows)


def by_stratum(lookup: Lookup, column: str) -> ReportTable:
    episodes = lookup.main_set
    caption = say(
        "{episodes} by {column}. Rates are {unit}", episodes=name_of(episodes), column=column, unit=rate_unit(lookup)
    )
    rows = [(stratum, _frequencies(lookup, episodes, column, stratum)) for stratum in lookup.strata(column)]
    return ReportTable(f"frequency-by-{column}", caption, _frequency_header(lookup), rows)


def _frequency_header(lookup: Lookup) -> list[str]:
    time_at_risk = say("{units:capital} at risk", units=time_units(lookup.study))
    return [say("Episodes"), time_at_risk, say("Rate"), say("Risk, %")]


def _frequencies(lookup: Lookup, episodes: str, by: str = "", stratum: str = "") -> list[TableCell]:
    events = lookup.total("events", episodes, by=by, stratum=stratum)
    spells = lookup.total("spells", episodes, by=by, stratum=stratum)
    in_spells = say_count(
        "in {count:whole} spell", "in {count:whole} spells", lookup.count("spells", episodes, by=by, stratum=stratum)
    )
    cells = [
        TableCell(number(events.estimate), in_spells, indicators=(events, spells)),
        without_limits(lookup.total("person_time", episodes, by=by, stratum=stratum)),
    ]
    for basis, measure in FREQUENCY.items():
        frequency = lookup.safest(measure, episodes, by=by, stratum=stratum)
        cells.append(with_limits(frequency.times(lookup.multiplier(basis))))
    return cells


def means(lookup: Lookup) -> list[ReportTable]:
    units = time_units(lookup.study)
    time_at_risk = say("Time at risk, in {units}, whether or not the spell ended in an episode", units=units)
    length = say("Length of an episode, in {units}", units=units)
    relapses = say("Relapses for each person who has had an episode")
    return [
        _means_of(lookup, "time_at_risk", time_at_risk, lookup.sets_and_orders),
        _means_of(lookup, "episode_length", length, lookup.sets_and_orders),
        _means_of(lookup, "relapses", relapses, ["relapses"]),
    ]


def _means_of(lookup: Lookup, quantity: str, caption: str, sets: list[str]) -> ReportTable:
    if lookup.study.log_means:
        measure, contrast = f"geometric_mean_{quantity}", f"geometric_mean_{quantity}_ratio"
        header = [say("Geometric mean"), say("SD")]
    else:
        measure, contrast = f"mean_{quantity}", f"mean_{quantity}_difference"
        header = [say("Mean"), say("SD")]
    if lookup.study.exposure:
        header += [say("Exposed"), say("Unexposed"), say("p")]

    rows = []
    for episodes in sets:
        cells = [
            with_limits(lookup.get(measure, episodes, interval="wald")),
            without_limits(lookup.get(f"sd_{quantity}", episodes)),
        ]
        if lookup.study.exposure:
            cells += [without_limits(lookup.get(measure, episodes, arm, "wald")) for arm in lookup.arms]
            cells.append(p_cell(lookup.get(contrast, episodes, interval="wald")))
        rows.append((name_of(episodes), cells))
    return ReportTable(quantity.replace("_", "-"), caption, header, rows)


def dependence(lookup: Lookup) -> ReportTable:
    labels = {
        "correlation_successive_times_at_risk": say("One time at risk and the next"),
        "correlation_successive_lengths": say("One episode's length and the next's"),
        "correlation_time_at_risk_and_length": say("A time at risk and the length of the episode that ends it"),
    }
    rows = [(label, _correlation(lookup.get(measure, "all", interval="wald"))) for measure, label in labels.items()]
    header = [say("Pearson's r"), say("p"), say("Pairs")]
    return ReportTable("dependence", say("Correlations within a person's history"), header, rows)


def _correlation(r: Indicator) -> list[TableCell]:
    if not r.is_known:
        return [without_limits(r), p_cell(r), EMPTY]
    # The note of a known correlation is no caution: it counts the pairs.
    pairs = r.note.values["count"]
    value = replace(with_limits(r, _two_places), note=NOTHING)
    return [value, p_cell(r), TableCell(number(pairs))]


def _two_places(value: float) -> str:
    return number(round(value, 2), 2)
