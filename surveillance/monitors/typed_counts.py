"""Counts that were typed as a list, with the first day and the length of their periods."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date

import numpy as np
import pandas as pd

from surveillance.core.errors import InputError
from surveillance.core.messages import Message
from surveillance.methods.periods import LONGEST_DAYS, Period, Week, period_start, period_starts, week_starting


def dated_counts(
    counts: Sequence[float | str | None], start: date | str | None, period: Period | None, week: Week | None
) -> pd.DataFrame:
    """The list as the rows of a file of counts."""
    if not counts or start is None or period is None:
        raise InputError(
            Message(
                "typed_counts_incomplete",
                "A typed list needs its counts, the first day of its first period (start) and its period.",
            )
        )
    first = _first_day(start, period)
    week = week or week_starting(first)
    its_start = period_start(first, period, week).item()
    if its_start != first:
        raise InputError(
            Message(
                "typed_start_within_period",
                "start must be the first day of a period. The one that holds {given} starts on {start}.",
                given=first,
                start=its_start,
            )
        )
    late_enough = np.datetime64(first) + len(counts) * LONGEST_DAYS[period]
    starts = period_starts(first, late_enough, period, week)[: len(counts)]
    return pd.DataFrame({"period": period, "period_start": starts, "observed": counts})


def _first_day(start: date | str, period: Period) -> date:
    text = str(start)[:10]
    if period in ("month", "year"):  # which may be named without their first day
        text += "-01" * (2 - text.count("-"))
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        with suppress(ValueError):
            return date.fromisoformat(text)
    raise InputError(
        Message("typed_start_not_a_date", 'start must be a date such as 2024-01-31, not "{given}".', given=start)
    )
