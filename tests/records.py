"""Series small enough to judge by eye."""

import email
import email.policy
import os
from datetime import date, timedelta

import pandas as pd

FIRST_MONDAY = date(2024, 1, 1)

# With 2 expected: up to 5 cases is quiet, 6 is an alert, and 7 or more is an action.
MONITOR = """
[[monitor]]
name = "flu"
condition = "flu"
expected = 2
methods = ["texas"]
"""


def monday(week):
    """The Monday that starts week 0, 1, 2... A night on it has that many whole weeks behind it."""
    return FIRST_MONDAY + timedelta(weeks=week)


def weekly(*counts, start=0, **columns):
    mondays = [monday(start + week) for week in range(len(counts))]
    observed = pd.array(counts, dtype="Int64")
    return pd.DataFrame({"condition": "flu", "period": "week", "period_start": mondays, "observed": observed} | columns)


def line_list(*counts, **columns):
    """Cases on the Wednesday of each week."""
    onsets = [monday(week) + timedelta(2) for week, count in enumerate(counts) for _ in range(count)]
    cases = pd.DataFrame({"condition": "flu", "onset_date": onsets} | columns)
    return cases.assign(case_id=[f"case-{number}" for number in range(len(cases))])


def drop(site, kind, name, text):
    """Put a file in the inbox, as if long ago."""
    file = site.layout.inbox / kind / name
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(text)
    os.utime(file, (0, 0))


def text_of(message):
    return " ".join(message.get_body(["plain"]).get_content().split())


def cases(count, onset, reported=None, condition="flu", **columns):
    """So many cases that fell ill on one day."""
    rows = pd.DataFrame({"condition": condition, "onset_date": [onset] * count, **columns})
    return rows.assign(report_date=reported) if reported else rows


def a_case_a_day(first, last, condition="flu", **columns):
    """Each reported on the day after."""
    onsets = pd.date_range(first, last)
    reports = onsets + pd.Timedelta(days=1)
    return pd.DataFrame({"condition": condition, "onset_date": onsets.date, "report_date": reports.date, **columns})


def told(night):
    """The mail's text, which the night saved."""
    saved = night.bulletin.with_name("mail.eml").read_bytes()
    return text_of(email.message_from_bytes(saved, policy=email.policy.default))
