"""Make a small site of simulated records with the installed release, and keep it with what that release gave."""

import os
import re
import sys
import tarfile
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import numpy as np
import pandas as pd
import time_machine
from click.testing import CliRunner

from surveillance import Site
from surveillance.cli import main
from tests.mailbox import Mailbox
from tests.releases.kept import STORE, Release, arithmetic, contents, summary_of_signals

AREAS = ["north", "south", "east", "west"]
LAST_NIGHT = "2024-06-17"
OFFICER = "duty officer"

SETTINGS = """
[site]
name = "Simulated district"
timezone = "UTC"

[bulletin]
charts = 1

[conditions.exacerbation]
gap_days = 6

[[monitor]]
name = "salmonella"
condition = "Salmonellosis"

[[monitor]]
name = "serotypes"
condition = "Salmonellosis"
by = ["serotype"]
methods = ["farrington", "ears"]
to = ["laboratory@example.org"]

[[monitor]]
name = "places"
condition = "*"
leave_out = ["exacerbation", "Scabies"]
methods = ["kulldorff"]
kulldorff = { max_radius = 5, max_days = 14, study_days = 90, alert_days = 140, replicates = 99 }

# Its figures need only addition, so they are the same to the last bit on any machine.
[[monitor]]
name = "sums"
condition = "Salmonellosis"
methods = ["cusum"]
expected = 2
cusum = { k = 3, h = 4 }

[[monitor]]
name = "tallies"
condition = "*"
leave_out = ["Salmonellosis", "exacerbation"]
methods = ["texas", "poisson", "scan", "farrington", "ears"]
budget = 0.05

[[monitor]]
name = "seasons"
condition = "*"
leave_out = ["Salmonellosis", "exacerbation"]
methods = ["poisson"]
baseline = "seasonal"

[[monitor]]
name = "lately"
condition = "Scabies"
methods = ["poisson"]
baseline = "trailing"

[[monitor]]
name = "months"
condition = "Influenza"
period = "month"
methods = ["poisson"]

[[monitor]]
name = "rates"
condition = "*"
leave_out = ["exacerbation"]
methods = ["poisson"]
baseline = "standardised"

[[monitor]]
name = "offset"
condition = "*"
leave_out = ["Salmonellosis", "exacerbation"]
methods = ["poisson"]
baseline = "model"
model = { population = true }

[[monitor]]
name = "too few shuffles"
condition = "Scabies"
methods = ["kulldorff"]
kulldorff = { replicates = 19 }

[[monitor]]
name = "relapses"
condition = "exacerbation"
methods = ["poisson"]
baseline = "person_time"

[[study]]
name = "smoking"
condition = "exacerbation"
exposure = "smoking"
bootstrap = 0
"""


def command(*arguments):
    result = CliRunner().invoke(main, [str(each) for each in arguments], catch_exceptions=False)
    assert result.exit_code == 0, result.stderr


def on(day, hour=2):
    return time_machine.travel(datetime.fromisoformat(day).replace(hour=hour, tzinfo=UTC))


def line_list(random):
    """Four years of scattered cases, then an outbreak of one serotype in the north."""
    days = pd.date_range("2020-06-01", "2024-06-16")
    usual = pd.DataFrame({"onset_date": random.choice(days, 900), "area": random.choice(AREAS, 900)})
    usual["serotype"] = random.choice(["Enteritidis", "Typhimurium"], len(usual))
    outbreak = pd.DataFrame({"onset_date": random.choice(days[-21:], 36), "area": "north", "serotype": "Enteritidis"})
    cases = pd.concat([usual, outbreak]).sort_values("onset_date", ignore_index=True)
    cases["condition"] = "Salmonellosis"
    cases["case_id"] = [f"S-{number}" for number in cases.index]
    cases["report_date"] = cases["onset_date"] + pd.to_timedelta(random.integers(0, 4, len(cases)), unit="D")
    cases["sex"] = random.choice(["female", "male"], len(cases))
    cases[["x", "y"]] = random.integers(0, 20, (len(cases), 2))
    cases.loc[cases["area"] == "north", "y"] = 25
    cases.loc[cases["area"] == "north", "x"] //= 5
    return cases


def tallies(random):
    """Weekly counts with blanks and rises, in series that are from two weeks to four years old."""
    weeks_of_history = {
        ("Influenza", "north"): 210,
        ("Influenza", "south"): 120,
        ("Influenza", "east"): 70,
        ("Influenza", "west"): 30,
        ("Influenza", "harbour"): 20,
        ("Scabies", "north"): 9,
        ("Scabies", "south"): 2,
    }
    series = []
    for (condition, area), weeks in weeks_of_history.items():
        starts = pd.date_range(end="2024-06-10", periods=weeks, freq="7D")
        observed = random.poisson(1 if area == "west" else 6, weeks)
        series.append(
            pd.DataFrame({"condition": condition, "area": area, "period_start": starts, "observed": observed})
        )
    counts = pd.concat(series, ignore_index=True).astype({"observed": "Int64"})
    for area, week, observed in [
        ("east", "2024-05-27", None),
        ("west", "2024-05-27", None),
        ("east", "2024-06-10", None),
        ("south", "2024-05-20", 30),
        ("north", "2024-06-03", 12),
        ("north", "2024-06-10", 12),
        ("harbour", "2024-06-10", 28),
    ]:
        at = (counts["condition"] == "Influenza") & (counts["area"] == area) & (counts["period_start"] == week)
        counts.loc[at, "observed"] = observed
    return counts


def load_what_seldom_changes(site, scratch):
    names = [area.title() for area in AREAS]
    site.load("areas", pd.DataFrame({"area": AREAS, "name": names, "x": [10, 10, 20, 0], "y": [25, 0, 10, 10]}))
    site.load("neighbours", pd.DataFrame({"area": ["north", "south"] * 2, "neighbour": ["east"] * 2 + ["west"] * 2}))
    site.load("populations", pd.DataFrame({"area": AREAS, "year": 2020, "population": [9000, 8000, 7000, 6000]}))
    cohort = ["--persons", 80, "--start", "2022-01-01", "--days", 700, "--enrolment-days", 400]
    command("simulate", "cohort", scratch, *cohort)
    for kind in ("persons", "episodes", "exposures"):
        site.load(kind, scratch / f"{kind}.csv")


def drop_bad_file(site, name, text):
    file = site.path / "inbox/cases" / name
    file.write_text(text)
    # The night leaves alone a file that has only just been written.
    os.utime(file, (0, datetime.now(UTC).timestamp() - 600))


def live(site, scratch):
    """Three weeks in the life of the site."""
    random = np.random.default_rng(1)
    cases, counts = line_list(random), tallies(random)

    def night(day):
        site.load("cases", cases[cases["report_date"] <= day])
        site.load("counts", counts[counts["period_start"] < day])
        return site.run()

    def alert_of(monitor, area):
        return int(site.alerts().query("monitor == @monitor and area == @area")["alert_id"].iloc[0])

    with Mailbox() as mailbox:
        (site.path / "surveillance.toml").write_text(SETTINGS + mailbox.toml)
        with on("2024-06-03"):
            load_what_seldom_changes(site, scratch)
            night("2024-06-03")
        with on("2024-06-04", hour=9):
            site.respond(alert_of("salmonella", "north"), "acknowledge", by=OFFICER)
            site.respond(alert_of("salmonella", "north"), "note", note="Eggs from one stall.", by=OFFICER)
            site.respond(alert_of("tallies", "south"), "outbreak", note="A care home.", by=OFFICER)
            site.respond(alert_of("sums", "all"), "mute", until="2024-07-31", by=OFFICER)
            # The next night knows this mistaken load, and the last one does not.
            (mistake,) = site.load("cases", cases.tail(30).head(6).assign(case_id=list("ABCDEF"), area="west"))
        with on("2024-06-10"):
            drop_bad_file(site, "week 23.csv", "condition,onset_date\nSalmonellosis,2024-02-30\n")
            night("2024-06-10")
        with on("2024-06-11", hour=9):
            site.undo(mistake.load_id)
            site.run("2024-05-27")  # a rehearsal
        assert mailbox.messages

    # The mail server is down from here on.
    with on(LAST_NIGHT):
        cases.loc[cases.query("area == 'north' and report_date < '2024-06-03'").index[-1], "area"] = "east"
        counts.loc[counts["observed"] == 30, "observed"] = 27
        drop_bad_file(site, "week 24.csv", "condition,colour\nSalmonellosis,red\n")
        assert night(LAST_NIGHT).mail_problems


def what_it_gave(site):
    runs = site.query("SELECT run_id FROM runs ORDER BY run_id")["run_id"].tolist()
    replays = {run: summary_of_signals(site.replay(run)) for run in runs}
    with duckdb.connect(site.path / STORE, read_only=True) as store:
        relations = store.sql("""
            SELECT table_schema || '.' || table_name, list(column_name ORDER BY ordinal_position)
            FROM information_schema.columns
            GROUP BY ALL
            ORDER BY 1
        """).fetchall()
        return {
            "last_night": LAST_NIGHT,
            "arithmetic": arithmetic(),
            "relations": {name: contents(store, name, columns) for name, columns in relations},
            "replays": replays,
        }


def as_kept(member):
    # Pictures do not compress, and nothing reads the older pages again.
    if re.match(rf"site/(reports/|bulletins/(?!{LAST_NIGHT}|index))", member.name):
        return None
    return member.replace(uid=0, gid=0, uname="", gname="", deep=False)


def keep(release):
    with TemporaryDirectory() as temporary:
        folder = Path(temporary)
        with on("2024-06-02"):
            site = Site.create(folder / "site")
        live(site, folder / "cohort")
        with on(LAST_NIGHT, hour=3):
            command("--site", site.path, "backup", folder / "backup.zip")
        release.write("site.json", what_it_gave(site))
        # With so wide a window, the analysts' copy of the store takes no room.
        with tarfile.open(release.folder / "site.tar.xz", "w:xz", preset=9) as archive:
            for name in ("site", "backup.zip"):
                archive.add(folder / name, name, filter=as_kept)


if __name__ == "__main__":
    keep(Release(sys.argv[1]))
