"""Series small enough to judge by eye."""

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
