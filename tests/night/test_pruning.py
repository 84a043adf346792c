import os
from datetime import UTC, date, datetime, timedelta

import pandas as pd
import pytest

from surveillance.night.pruning import prune
from surveillance.store import writing
from tests.mailbox import email_table, free_port

MONITOR = '[[monitor]]\nname = "flu"\ncondition = "flu"\nmethods = ["poisson"]\n'


@pytest.mark.slow
def test_quiet_signals_and_old_bulletins_go_but_signals_that_alerted_stay(site):
    site.configure("[keep]\nquiet_signals_runs = 2\nbulletins_days = 1\n[bulletin]\ncharts = 0\n" + MONITOR)
    weeks = pd.date_range(end="2024-04-29", periods=6, freq="7D").strftime("%Y-%m-%d")
    counts = {"condition": "flu", "period_start": weeks, "observed": [2, 2, 2, 2, 2, 30], "expected": 2}
    site.given(counts=pd.DataFrame(counts))
    for day in 6, 7, 8:
        site.run(date(2024, 5, day))
    assert site.rows("signals", "DISTINCT run_id", "level = 'none'") == [(2,), (3,)]
    assert site.rows("signals", "DISTINCT run_id", "level IN ('alert', 'action')") == [(1,), (2,), (3,)]
    assert sorted(folder.name for folder in site.layout.bulletins.glob("2*")) == ["2024-05-07", "2024-05-08"]


@pytest.mark.slow
def test_a_mail_body_is_kept_only_while_somebody_waits_for_it(site, mailbox):
    site.configure(mailbox.toml)
    site.run(date(2024, 5, 6))
    site.configure(email_table(free_port()))
    site.run(date(2024, 5, 7))
    assert site.rows("outbox", "mail_id, message IS NOT NULL") == [(1, False), (2, True)]


def test_loaded_files_count_their_age_from_their_loading_and_no_others_are_touched(site, time_machine):
    files = [site.layout.inbox / name for name in ("loaded/cases/a.csv", "rejected/cases/b.csv", "cases/c.csv")]
    for file in [*files, site.layout.bulletins / "1999 by hand" / "note.txt"]:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text("")
        os.utime(file, (0, 0))
    today = datetime.now(UTC)
    for days, remaining in (89, files), (91, files[1:]):
        time_machine.move_to(today + timedelta(days=days))
        with writing(site.layout, site.settings) as store:
            prune(store, site.layout, site.settings, date.today())
        assert [file for file in files if file.exists()] == remaining
    assert (site.layout.bulletins / "1999 by hand").exists()
