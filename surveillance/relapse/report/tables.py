"""The tables of a study's report."""

from dataclasses import replace

from surveillance.core.formats import number, plural
from surveillance.methods.relapse.arms import FREQUENCY, Basis
from surveillance.relapse.report.cells import Cell, Table, alone, out_of, p_cell, with_limits
from surveillance.relapse.report.reader import ORDER, Reader, name_of

INTERVALS = {
    "robust": "Robust",
    "bootstrap": "Bootstrap",
    "exact": "Exact",
    "wald": "Wald",
    "test_based": "Test-based",
}


def _factor(read: Reader, basis: Basis) -> float:
    return read.per if basis == "rate" else 100


def _comparison(read: Reader, basis: Basis, episodes: str, by: str = "", stratum: str = "") -> list[Cell]:
    counts = ("events", "person_time") if basis == "rate" else ("spells_with_event", "spells")
    cells = []
    for arm in read.arms:
        events, at_risk = (read.total(count, episodes, arm, by, stratum) for count in counts)
        share = read.get(FREQUENCY[basis], episodes, arm, "wald", by, stratum)
        cells.append(out_of(events, at_risk, share, _factor(read, basis)))
    ratio = read.safest(f"{basis}_ratio", episodes, by=by, stratum=stratum)
    return [*cells, with_limits(ratio, as_ratio=True), p_cell(ratio)]


def effect(read: Reader, basis: Basis) -> Table:
    caption = {
        "rate": f"Rates {read.rate_unit} (beneath: episodes in {read.study.time_unit}s at risk)",
        "risk": "Risks in percent (beneath: episodes in spells)",
    }[basis]
    rows = [(name_of(episodes), _comparison(read, basis, episodes)) for episodes in read.listed]
    return Table(f"{basis}-ratios", caption, ["Exposed", "Unexposed", f"{basis.title()} ratio", "p"], rows)


def impact(read: Reader, basis: Basis) -> Table:
    prefix, rows = "rate_" if basis == "rate" else "", []
    for episodes in read.listed:
        kind = (
            "prevented" if read.get(f"{basis}_difference", episodes, interval="wald").estimate < 0 else "attributable"
        )
        interval = read.safest(f"{basis}_ratio", episodes).interval
        shares = [
            read.get(f"{prefix}{kind}_fraction_{among}", episodes, interval=interval) for among in ("exposed", "total")
        ]
        cells = [with_limits(share, 100) for share in shares]
        cells = [replace(cell, text=f"{cell.text}% {kind}") if cell.figures[0].known else cell for cell in cells]
        difference = with_limits(read.safest(f"{basis}_difference", episodes), _factor(read, basis))
        rows.append((name_of(episodes), [difference, *cells]))
    unit = read.rate_unit if basis == "rate" else "in percentage points"
    caption = f"The {basis} difference {unit}, and the share of episodes that goes with the exposure"
    return Table(f"{basis}-differences", caption, ["Difference", "Among the exposed", "In total"], rows)


def intervals(read: Reader) -> Table:
    rows = []
    for interval, name in INTERVALS.items():
        rate, risk = (read.get(f"{basis}_ratio", read.main, interval=interval) for basis in ("rate", "risk"))
        if interval != "bootstrap":
            cells = [with_limits(rate, as_ratio=True), p_cell(rate), with_limits(risk, as_ratio=True), p_cell(risk)]
        elif rate.known:
            cells = [with_limits(rate, as_ratio=True), Cell(""), with_limits(risk, as_ratio=True), Cell("")]
        else:
            continue
        rows.append((name, cells))
    caption = f"{name_of(read.main)}, by each kind of interval"
    return Table("intervals", caption, ["Rate ratio", "p", "Risk ratio", "p"], rows)


def adjusted(read: Reader, stratify: list[str]) -> Table:
    crude = [read.get(f"{basis}_ratio", read.main, interval="wald") for basis in ("rate", "risk")]
    rows = [("Nothing (crude)", [cell for ratio in crude for cell in (with_limits(ratio, as_ratio=True), Cell(""))])]
    labels = {ORDER: "Episode order", **{column: column for column in stratify}}
    if stratify:
        labels[" + ".join(labels)] = "All of these"
    for by, label in labels.items():
        cells = []
        for basis in ("rate", "risk"):
            test = read.get(f"{basis}_ratio_homogeneity", read.main, by=by)
            cells += [with_limits(read.get(f"{basis}_ratio", read.main, "total", "mantel_haenszel", by), as_ratio=True)]
            cells += [Cell("") if test.row is None else p_cell(test)]
        rows.append((label, cells))
    caption = f"{name_of(read.main)}, adjusted by Mantel and Haenszel's method for…"
    return Table("adjusted", caption, ["Rate ratio", "Same in each? p", "Risk ratio", "Same in each? p"], rows)


def _frequency(read: Reader, episodes: str, by: str = "", stratum: str = "") -> list[Cell]:
    events, spells, time = (
        read.total(count, episodes, "total", by, stratum) for count in ("events", "spells", "person_time")
    )
    counts = Cell(number(events.estimate), f"in {plural(spells.estimate, 'spell')}", figures=(events, spells))
    return [counts, alone(time)] + [
        with_limits(read.safest(measure, episodes, by=by, stratum=stratum), _factor(read, basis))
        for basis, measure in FREQUENCY.items()
    ]


def _frequency_header(read: Reader) -> list[str]:
    return ["Episodes", f"{read.study.time_unit.title()}s at risk", "Rate", "Risk, %"]


def frequency(read: Reader) -> Table:
    rows = [(name_of(episodes), _frequency(read, episodes)) for episodes in read.listed]
    return Table("frequency", f"Everyone together. Rates are {read.rate_unit}", _frequency_header(read), rows)


def by_stratum(read: Reader, column: str) -> list[Table]:
    title, strata = f"{name_of(read.main)} by {column}", read.strata(column)
    rows = [(stratum, _frequency(read, read.main, column, stratum)) for stratum in strata]
    tables = [Table(f"frequency-by-{column}", f"{title}. Rates are {read.rate_unit}", _frequency_header(read), rows)]
    if read.study.exposure:
        rows = [(stratum, _comparison(read, "rate", read.main, column, stratum)) for stratum in strata]
        header = ["Exposed", "Unexposed", "Rate ratio", "p"]
        tables.append(Table(f"rate-ratios-by-{column}", f"{title} and exposure", header, rows))
    return tables


def means(read: Reader, quantity: str, caption: str, listed: list[str]) -> Table:
    measure = f"geometric_mean_{quantity}" if read.study.log_means else f"mean_{quantity}"
    contrast = f"{measure}_ratio" if read.study.log_means else f"{measure}_difference"
    rows = []
    for episodes in listed:
        cells = [with_limits(read.get(measure, episodes, interval="wald")), alone(read.get(f"sd_{quantity}", episodes))]
        if read.study.exposure:
            cells += [alone(read.get(measure, episodes, arm, "wald")) for arm in read.arms]
            cells += [p_cell(read.get(contrast, episodes, interval="wald"))]
        rows.append((name_of(episodes), cells))
    header = ["Geometric mean" if read.study.log_means else "Mean", "SD"]
    return Table(
        quantity.replace("_", "-"), caption, header + ["Exposed", "Unexposed", "p"] * (len(read.arms) > 1), rows
    )


def dependence(read: Reader) -> Table:
    names = {
        "successive_times_at_risk": "One time at risk and the next",
        "successive_lengths": "One episode's length and the next's",
        "time_at_risk_and_length": "A time at risk and the length of the episode that ends it",
    }
    rows = []
    for name, label in names.items():
        r = read.get(f"correlation_{name}", "all", interval="wald")
        limits = f"{_two_places(r.lower)} to {_two_places(r.upper)}" if r.known else ""
        value = Cell(_two_places(r.estimate), limits, "" if r.known else r.note, (r,))
        rows.append((label, [value, p_cell(r), Cell(r.note.removesuffix(" pairs.") if r.known else "")]))
    return Table("dependence", "Correlations within a person's history", ["Pearson's r", "p", "Pairs"], rows)


def _two_places(value: float) -> str:
    return number(round(value, 2), 2)


def polish(read: Reader, basis: Basis, column: str, orders: list[str], strata: list[str]) -> Table:
    measure, factor = f"{FREQUENCY[basis]}_polish", _factor(read, basis)

    def cell(part: str, episodes: str, stratum: str = "") -> Cell:
        figure = read.get(f"{measure}_{part}", episodes, by=column, stratum=stratum)
        return alone(replace(figure, estimate=round(figure.estimate * factor, 2 if basis == "rate" else 1)))

    rows = [
        (name_of(order), [*(cell("residual", order, each) for each in strata), cell("row", order)]) for order in orders
    ]
    rows.append(("Effect of stratum", [*(cell("column", "all", each) for each in strata), cell("overall", "all")]))
    unit = f"the rate {read.rate_unit}" if basis == "rate" else "the risk, in percentage points"
    caption = f"Median polish of {unit}: residuals, with effects at the edges and the typical value in the corner"
    return Table(f"{basis}-polish-by-{column}", caption, [*strata, "Effect of order"], rows)
