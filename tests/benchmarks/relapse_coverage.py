"""How often the 95% intervals of the rate ratio cover the truth, when some people are much more prone to relapse."""

import argparse

import numpy as np
import pandas as pd

from tests.relapse.cohorts import frail_trials, studying

TRUTH = 0.7
PERSONS_AT_ONCE = 40_000


def coverage(trials, persons, frailty, seed=1):
    """The share of trials that each kind of interval covers. Many trials go through one study, as its strata."""
    random, step, found = np.random.default_rng(seed), min(500, max(1, PERSONS_AT_ONCE // persons)), []
    with studying() as study:
        for done in range(0, trials, step):
            records = frail_trials(min(step, trials - done), persons, TRUTH, frailty, random)
            rows = study(records, stratify="trial").indicators
            found.append(
                rows[(rows["measure"] == "rate_ratio") & (rows["episodes"] == "all") & rows["stratum"].notna()]
            )
    ratios = pd.concat(found)
    return ((ratios["lower"] <= TRUTH) & (ratios["upper"] >= TRUTH)).groupby(ratios["interval"]).mean()


def false_warnings(trials, persons, frailty, seed=1):
    """With no effect at any order, the share of trials in which the test of homogeneity falls below 0.05."""
    random, p_values = np.random.default_rng(seed), []
    with studying() as study:
        for _ in range(trials):
            rows = study(frail_trials(1, persons, 1, frailty, random)).indicators
            p_values.append(
                rows[(rows["measure"] == "rate_ratio_homogeneity") & (rows["episodes"] == "all")]["p_value"]
            )
    return (pd.concat(p_values) < 0.05).mean()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=2000)
    parser.add_argument("--persons", type=int, default=400, help="in each trial")
    parser.add_argument("--frailty", type=float, nargs="+", default=[0, 1], help="variances of proneness")
    parser.add_argument("--homogeneity", action="store_true", help="measure the size of the test across orders instead")
    arguments = parser.parse_args()
    for frailty in arguments.frailty:
        if arguments.homogeneity:
            size = false_warnings(arguments.trials, arguments.persons, frailty)
            print(f"frailty {frailty:g}: p < 0.05 in {size:.1%}")
        else:
            shares = coverage(arguments.trials, arguments.persons, frailty)
            print(f"frailty {frailty:g}: " + ", ".join(f"{interval} {share:.1%}" for interval, share in shares.items()))
