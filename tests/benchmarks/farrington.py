"""Farrington beside R's farringtonFlexible: the CPU time of the fits, and how often the answers agree."""

import argparse
import re
import subprocess
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from surveillance.methods.series import Level
from tests.benchmarks.trial import SHARED, simulated
from tests.methods.series import verdicts_of


def peer(shared, series):
    """R's thresholds and alarms, and the CPU seconds of its fits."""
    counts = pd.DataFrame(series.observed.astype(int), columns=pd.Index(series.starts, name="period_start"))
    weeks = len(series.starts) - series.first_assessed
    with tempfile.TemporaryDirectory() as folder:
        given, answers = Path(folder, "series.csv"), Path(folder, "alarms.csv")
        counts.rename_axis("area").stack().rename("observed").to_csv(given)
        command = ["Rscript", shared / "tools" / "farrington_peer.R", given, answers, str(weeks)]
        printed = subprocess.run(command, check=True, capture_output=True, text=True).stdout
        rows = pd.read_csv(answers)
    threshold, alarm = (rows.pivot(index="area", columns="period_start", values=v) for v in ("threshold", "alarm"))
    return threshold.to_numpy(), alarm.eq(True).to_numpy(), float(re.search(r"in ([\d.]+) CPU", printed)[1])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replicates", type=int, default=2, help="of the trial's 42 scenarios, 49 weeks each")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--shared", type=Path, default=SHARED, help="the folder that holds tools/")
    given = parser.parse_args()
    series, _ = simulated(given.shared, given.seed, given.replicates)

    threshold, alarm, theirs = peer(given.shared, series)
    verdicts_of("farrington", replace(series, observed=series.observed[:1]))
    started = time.process_time()
    verdicts = verdicts_of("farrington", series)
    ours = time.process_time() - started

    same_threshold = np.isclose(verdicts.threshold, threshold, rtol=0, equal_nan=True).mean()
    print(f"{alarm.size:,} series-weeks")
    for name, seconds in (("R", theirs), ("ours", ours)):
        print(f"{name:5} {seconds:7.2f} CPU s, {seconds / alarm.size * 1e6:8,.0f} microseconds each")
    print(f"{theirs / ours:,.0f} times as fast for each core")
    print(
        f"the same alarm in {((verdicts.level == Level.ALERT) == alarm).mean():.2%}, threshold in {same_threshold:.2%}"
    )


if __name__ == "__main__":
    main()
