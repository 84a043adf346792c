"""How near the likely final count comes to the true one, beside the raw count.

python -m tests.benchmarks.late_reports [HUS_CASES.csv]
"""

import sys

import numpy as np
import pandas as pd

from surveillance.methods.late_reports import final_counts, shares_reported
from surveillance.methods.periods import period_end, period_starts


def estimates(onsets, reports, today, period, latest):
    """The true, raw and estimated counts of the latest periods, as seen on one day."""
    known, random = reports <= today, np.random.default_rng(1)
    age, delay = (today - onsets[known]).astype(int), (reports - onsets)[known].astype(int)
    shares = shares_reported(age, delay, np.ones(known.sum(), int), random)
    if shares is None:
        return None
    starts = period_starts(today - 70, today, period, "iso")[:-1]
    ends = period_end(starts, period, "iso")
    within = (onsets >= starts[:, None]) & (onsets <= ends[:, None])
    raw = (within & known).sum(axis=1).astype(float)
    final = final_counts(raw, (today - starts).astype(int), (today - ends).astype(int), shares, random)
    return pd.DataFrame({"true": within.sum(axis=1), "raw": raw, **vars(final)}).tail(latest)


def judge(frames):
    every = pd.concat(frames)
    given = every.dropna()
    return {
        "periods": len(every),
        "estimated": len(given),
        "raw_error": float((given["raw"] - given["true"]).abs().mean()),
        "error": float((given["likely"] - given["true"]).abs().mean()),
        "covered": float(given["true"].between(given["lower"], given["upper"]).mean()),
    }


def on_hus(file, period):
    cases = pd.read_csv(file)
    onsets, reports = (cases[name].to_numpy("datetime64[D]") for name in ("onset_date", "report_date"))
    nights = np.arange(np.datetime64("2011-05-24"), np.datetime64("2011-07-01"))
    return judge([estimates(onsets, reports, today, period, {"week": 2, "day": 7}[period]) for today in nights])


def on_steady_delays(replicates):
    random, today, frames = np.random.default_rng(2), np.datetime64("2024-06-03"), []
    for replicate in range(replicates):
        onsets = np.repeat(today - np.arange(200), random.poisson([1, 5, 40][replicate % 3], 200))
        frames.append(estimates(onsets, onsets + random.negative_binomial(2, 0.25, len(onsets)), today, "week", 1))
    return judge(frames)


if __name__ == "__main__":
    results = {"steady delays, weeks": on_steady_delays(900)}
    results |= {f"HUS, {period}s": on_hus(file, period) for file in sys.argv[1:] for period in ("week", "day")}
    print(pd.DataFrame(results).T.round(2).to_string())
