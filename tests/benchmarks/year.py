"""A year of nights with daily files, late reports and corrections: does it slow down, swell, or stop replaying?"""

import argparse
import os
import sys
import time
from datetime import UTC, date, datetime
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import numpy as np
import time_machine

from surveillance import SurveillanceError
from tests.benchmarks.daily_files import DailyFiles
from tests.mailbox import Mailbox
from tests.sites import TrialSite

SETTINGS = """
[site]
timezone = "UTC"

[bulletin]
charts = 1

[[monitor]]
name = "all"
condition = "*"
by = ["area"]
"""

SIZES = "SELECT (SELECT count(*) FROM cases) + (SELECT count(*) FROM replaced.cases), (SELECT count(*) FROM signals)"


def play(site, files, nights):
    """Yields each night's run, and the CPU seconds that it took, which other work on the machine disturbs less."""
    (inbox := site.layout.inbox / "cases").mkdir(parents=True, exist_ok=True)
    for night in range(nights):
        day = files.date(night)
        with time_machine.travel(datetime(day.year, day.month, day.day, 2, 30, tzinfo=UTC)):
            files.file(night).to_csv(file := inbox / f"{day}.csv", index=False)
            os.utime(file, (time.time() - 3600,) * 2)
            began = time.process_time()
            run = site.run()
        assert not run.problems + run.mail_problems, run
        yield run, time.process_time() - began


def replays(site, run_id):
    try:
        return len(site.replay(run_id)) > 0
    except SurveillanceError as failure:
        print(failure)
        return False


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nights", type=int, default=365, help="at least 14")
    parser.add_argument("--history-years", type=int, default=3)
    parser.add_argument("--cases-a-day", type=int, default=300)
    parser.add_argument("--areas", type=int, default=20)
    parser.add_argument("--replays", type=int, default=12)
    options = parser.parse_args()
    files = DailyFiles(
        date(2023, 1, 2),
        options.nights,
        history_days=365 * options.history_years,
        areas=options.areas,
        cases_a_day=options.cases_a_day,
        outbreak_every=45,
        seed=1,
    )
    with TemporaryDirectory() as folder, Mailbox() as mailbox:
        site = TrialSite(Path(folder))
        site.configure(SETTINGS + mailbox.toml)
        site.given(cases=files.known(-1))
        seconds, sizes = [], []
        print("night    CPU s    records  signals  store MB")
        for run, took in play(site, files, options.nights):
            seconds.append(took)
            sizes.append(site.layout.database.stat().st_size / 1e6)
            if run.run_id in (1, 10, options.nights) or run.run_id % 30 == 0:
                records, signals = site.query(SIZES).iloc[0]
                print(f"{run.run_id:5} {took:8.2f} {records:10,} {signals:8,} {sizes[-1]:9.1f}", flush=True)
        sampled = np.unique(np.linspace(1, options.nights, options.replays).astype(int)).tolist()
        exact = sum(replays(site, run_id) for run_id in sampled)
        alerts, held = len(site.alerts()), len(site.rows("cases", "case_id"))

    # One night's time depends on whether it has a chart to draw, so the weeks around them are compared too.
    print(f"The last night took {seconds[-1] / seconds[9]:.2f} times as long as the tenth;", end=" ")
    print(f"by the medians of their weeks, {median(seconds[-7:]) / median(seconds[6:13]):.2f} times.")
    growth = len(files.known(options.nights - 1)) / len(files.known(9))
    print(
        f"Between them the cases grew {growth:.2f} times, and the store {median(sizes[-7:]) / median(sizes[6:13]):.2f}."
    )
    print(
        f"{alerts} alerts and {len(mailbox.messages)} mails. {exact} of {len(sampled)} sampled nights replay exactly."
    )
    whole = held == len(files.known(options.nights - 1)) and len(mailbox.messages) == options.nights
    sys.exit(0 if whole and exact == len(sampled) else 1)


if __name__ == "__main__":
    main()
