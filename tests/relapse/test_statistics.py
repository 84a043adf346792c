"""The formulas, against scipy.stats, refits and simulation, on a cohort whose exposure comes and goes."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from surveillance.methods.relapse.arms import Arms
from surveillance.methods.relapse.exact import exact_tests
from surveillance.methods.relapse.polish import median_polish, with_interaction
from surveillance.methods.relapse.stratified import Pools, mantel_haenszel, ratio_homogeneity
from tests.benchmarks.relapse_coverage import coverage
from tests.relapse import twin
from tests.relapse.cohorts import DAY_0, limits, row

GAP, INDUCTION, CARRYOVER = 3, 10, 5


def same_p(p_value):
    """By default, approx takes any two values below 1e-12 as equal."""
    return pytest.approx(p_value, rel=1e-6, abs=0)


@pytest.fixture(scope="module")
def cohort():
    """Records, and their spells as the twin counts them."""
    random = np.random.default_rng(4)
    persons, episodes, exposures, spells = [], [], [], []

    def spans(count, longest):
        return [(start, start + random.integers(longest)) for start in random.choice(220, count, replace=False)]

    for person in range(250):
        entry, leaves, ward = random.integers(30), random.integers(120, 200), random.choice(["east", "west"])
        ill, dosed = spans(random.poisson(3 * random.gamma(2, 0.5)), 12), spans(random.integers(4), 70)
        persons.append((person, DAY_0 + entry, DAY_0 + leaves, ward))
        episodes += [(person, DAY_0 + start, DAY_0 + end) for start, end in ill]
        exposures += [(person, DAY_0 + start, DAY_0 + end) for start, end in dosed]
        merged = twin.merged(ill, GAP)
        effects = [(start + INDUCTION, end + CARRYOVER) for start, end in twin.merged(dosed)]
        at_risk = twin.days_at_risk(twin.days_followed(entry, leaves), merged, GAP)
        for order, _, start, end, days, event in twin.runs(at_risk, lambda _: 0):
            exposed = [twin.is_exposed(day, effects) for day in range(start + 1, end + 1)]
            length = merged[order][1] - merged[order][0] if event else np.nan
            spells.append((person, ward, order, days, event, sum(exposed), exposed[0], exposed[-1], length))
    span = ["person_id", "start_date", "end_date"]
    records = {
        "persons": pd.DataFrame(persons, columns=["person_id", "follow_up_start", "follow_up_end", "ward"]),
        "episodes": pd.DataFrame(episodes, columns=span),
        "exposures": pd.DataFrame(exposures, columns=span),
    }
    columns = ["person", "ward", "order", "days", "event", "exposed_days", "starts", "ends", "length"]
    return records, pd.DataFrame(spells, columns=columns)


@pytest.fixture(scope="module")
def result(study, cohort):
    options = {"induction_days": INDUCTION, "carryover_days": CARRYOVER, "stratify": "ward", "log_means": True}
    return study(cohort[0], GAP, confidence=0.9, **options)


@pytest.fixture(
    scope="module",
    params=[("all", None), ("first", None), ("relapses", None), (2, None), ("relapses", "east"), (1, "west")],
    ids=str,
)
def cell(request, cohort, result):
    """The twin's spells in one cell, and a way to read that cell's rows."""
    episodes, stratum = request.param
    condition = {"all": "order >= 0", "first": "order == 0", "relapses": "order > 0"}.get(episodes)
    spells = cohort[1].query(condition or f"order == {episodes}")

    def ours(measure, interval=None, group="total"):
        return row(result.indicators, measure, episodes, group, interval, stratum)

    return spells[spells["ward"] == stratum] if stratum else spells, ours


def totals(spells, weight=1.0):
    """Rates' a, n1, b, n0, then risks'."""
    columns = [
        spells["event"] & spells["ends"],
        spells["exposed_days"],
        spells["event"] & ~spells["ends"],
        spells["days"] - spells["exposed_days"],
        spells["event"] & spells["starts"],
        spells["starts"],
        spells["event"] & ~spells["starts"],
        ~spells["starts"],
    ]
    return np.moveaxis((np.asarray(weight)[..., None] * np.column_stack(columns)).sum(axis=-2), -1, 0)


def test_rates_follow_exposure_day_by_day_and_risks_take_the_first_day(cell):
    spells, ours = cell
    counts = [("events", "days"), ("spells_with_event", "spells")]
    found = [ours(name, group=arm)["estimate"] for pair in counts for arm in ("exposed", "unexposed") for name in pair]
    assert found == totals(spells).tolist()
    assert (spells["starts"] != spells["ends"]).any()


def test_robust_intervals_are_the_sum_of_each_persons_influence(cell):
    spells, ours = cell
    z, step = stats.norm.ppf(0.95), 1e-6
    nudged = totals(spells, 1 + step * (spells["person"].unique()[:, None] == spells["person"].to_numpy()))
    scales = {
        ("rate_ratio", "total"): (lambda t: np.log(t[0] / t[1] / (t[2] / t[3])), np.exp),
        ("risk_ratio", "total"): (lambda t: np.log(t[4] / t[5] / (t[6] / t[7])), np.exp),
        ("rate_difference", "total"): (lambda t: t[0] / t[1] - t[2] / t[3], np.array),
        ("risk_difference", "total"): (lambda t: t[4] / t[5] - t[6] / t[7], np.array),
        ("incidence_density", "total"): (lambda t: np.log((t[0] + t[2]) / (t[1] + t[3])), np.exp),
        ("cumulative_incidence", "exposed"): (lambda t: np.log(t[4] / (t[5] - t[4])), stats.logistic.cdf),
    }
    for (measure, group), (statistic, back) in scales.items():
        value = statistic(totals(spells))
        error = np.sqrt(np.sum(((statistic(nudged) - value) / step) ** 2))
        assert limits(ours(measure, "robust", group)) == pytest.approx(
            back(value + np.array([0, -z, z]) * error), rel=1e-4
        )


def test_exact_and_chi_tests(cell):
    spells, ours = cell
    a, n1, b, n0, c, m1, d, m0 = totals(spells).astype(int)
    table = [[c, m1 - c], [d, m0 - d]]
    for side, rate, risk in (
        ("two-sided", ours("rate_ratio", "exact"), ours("risk_ratio", "exact")),
        ("greater", ours("rate_exact_upper_tail"), ours("risk_exact_upper_tail")),
    ):
        assert rate["p_value"] == same_p(stats.binomtest(a, a + b, n1 / (n1 + n0), side).pvalue)
        assert risk["p_value"] == same_p(stats.fisher_exact(table, side).pvalue)
    assert ours("rate_chi")["p_value"] == same_p(
        stats.chisquare([a, b], (a + b) * np.array([n1, n0]) / (n1 + n0)).pvalue
    )
    pearson = stats.chi2_contingency(table, correction=False).statistic
    assert ours("risk_chi")["estimate"] ** 2 == pytest.approx(pearson * (m1 + m0 - 1) / (m1 + m0))
    assert limits(ours("cumulative_incidence", "exact", "exposed"))[1:] == pytest.approx(
        stats.binomtest(c, m1).proportion_ci(0.9)
    )
    _, lower, upper = limits(ours("incidence_density", "exact", "exposed"))
    assert [stats.poisson.sf(a - 1, lower * n1), stats.poisson.cdf(a, upper * n1)] == pytest.approx([0.05, 0.05])


@pytest.mark.parametrize(
    ("quantity", "column", "added"), [("time_at_risk", "days", 0), ("episode_length", "length", 1)]
)
def test_means_and_their_comparison(cell, quantity, column, added):
    spells, ours = cell
    spells = spells.dropna(subset=column)
    values, arm = spells[column], spells["starts"]
    assert limits(ours(f"mean_{quantity}"))[1:] == pytest.approx(stats.ttest_1samp(values, 0).confidence_interval(0.9))
    assert ours(f"sd_{quantity}", group="exposed")["estimate"] == pytest.approx(values[arm].std())
    welch = stats.ttest_ind(values[arm], values[~arm], equal_var=False)
    assert limits(ours(f"mean_{quantity}_difference"))[1:] == pytest.approx(welch.confidence_interval(0.9))
    assert ours(f"mean_{quantity}_difference")["p_value"] == same_p(welch.pvalue)
    assert ours(f"geometric_mean_{quantity}")["estimate"] == pytest.approx(stats.gmean(values + added) - added)
    logs = np.log(values + added)
    on_logs = stats.ttest_ind(logs[arm], logs[~arm], equal_var=False)
    assert ours(f"geometric_mean_{quantity}_ratio")["p_value"] == same_p(on_logs.pvalue)


def test_correlations_within_a_history(cohort, result):
    done = cohort[1][cohort[1]["event"]]
    pairs = done.merge(done.assign(order=done["order"] + 1), on=["person", "order"], suffixes=("", "_before"))
    second = pairs[pairs["order"] == 2]
    for name, episodes, x, y in (
        ("successive_times_at_risk", "all", pairs["days_before"], pairs["days"]),
        ("successive_lengths", 2, second["length_before"], second["length"]),
        ("time_at_risk_and_length", "all", done["days"], done["length"]),
    ):
        ours, theirs = row(result.indicators, f"correlation_{name}", episodes), stats.pearsonr(x, y)
        assert limits(ours) == pytest.approx([theirs.statistic, *theirs.confidence_interval(0.9)])
        assert ours["p_value"] == same_p(theirs.pvalue)


def test_box_plots(cohort, result):
    days = cohort[1].query("order == 1 and starts and not event")["days"]
    ours = result.boxes.query("episode_order == 1 and exposed and not event").iloc[0]
    assert ours[["p5", "p25", "p50", "p75", "p95"]].tolist() == pytest.approx(np.percentile(days, [5, 25, 50, 75, 95]))


def arms_of(basis, a, n1, b, n0):
    cells = np.column_stack(np.broadcast_arrays(a, n1, b, n0)).astype(float)
    return Arms(basis, cells, np.zeros((len(cells), 4, 4)), {})


def test_exact_tests_on_huge_counts_stay_above_zero():
    upper, both = exact_tests(arms_of("rate", [500_900, 900_000], 1e8, [499_100, 100_000], 1e8))
    assert [upper[0], both[0]] == pytest.approx(stats.binom.sf(500_899, 10**6, 0.5) * np.array([1, 2]), rel=1e-6)
    assert 0 < both[1] < 1e-250


def test_a_tiny_exact_p_value_keeps_its_digits():
    upper, _ = exact_tests(arms_of("rate", [300], 1e4, [100], 1e4))
    assert upper[0] < 1e-20
    assert upper[0] == same_p(stats.binom.sf(299, 400, 0.5))


@pytest.mark.parametrize("basis", ["rate", "risk"])
def test_adjusted_intervals_cover_and_the_test_of_homogeneity_holds_its_size(basis):
    random, trials = np.random.default_rng(1), 4000
    n1, n0, unexposed = (np.tile(each, trials) for each in ([900, 300, 100], [200, 300, 500], [0.1, 0.2, 0.3]))
    pools = Pools(np.arange(trials).repeat(3), trials)

    def drawn(exposed):
        draw = random.binomial if basis == "risk" else lambda n, p: random.poisson(n * p)
        return arms_of(basis, draw(n1, exposed), n1, draw(n0, unexposed), n0)

    doubled = drawn(2 * unexposed)
    ratio, difference = (
        mantel_haenszel(doubled, pools, 0.95)[0],
        mantel_haenszel(drawn(unexposed + 0.1), pools, 0.95)[1],
    )
    assert np.mean((ratio.lower < 2) & (ratio.upper > 2)) == pytest.approx(0.95, abs=0.012)
    assert np.mean((difference.lower < 0.1) & (difference.upper > 0.1)) == pytest.approx(0.95, abs=0.012)
    assert np.mean(ratio_homogeneity(doubled, pools).p_value < 0.05) == pytest.approx(0.05, abs=0.012)


@pytest.mark.slow
def test_the_robust_interval_covers_when_some_are_much_more_prone_and_walds_does_not():
    covered = coverage(trials=600, persons=200, frailty=1)
    assert 0.93 <= covered["robust"] <= 0.97
    assert covered["wald"] < 0.8


def test_a_polish_recovers_an_additive_table_despite_an_outlier_and_an_empty_cell():
    table = 10 + np.arange(-2.0, 3)[:, None] + np.array([-6, -3, 0, 3, 6.0])
    table[0, 0], table[4, 4] = np.nan, 100
    fit = median_polish(table)
    assert fit.residuals[4, 4] == pytest.approx(82, abs=1)
    assert np.isnan(fit.residuals[0, 0])
    assert np.nanmedian(np.abs(fit.residuals)) == pytest.approx(0)


def test_the_refit_absorbs_a_table_that_multiplies():
    table = np.outer([1, 2, 4.0], [1, 3, 4, 5, 9.0])
    additive = median_polish(table)
    refit = with_interaction(table, additive)
    assert np.abs(additive.residuals).max() > 5
    assert refit.slope == pytest.approx(1)
    assert refit.residuals == pytest.approx(np.zeros((3, 5)), abs=1e-9)
