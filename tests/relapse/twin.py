"""The views' rules in plain Python, a day at a time. Days are integers, and None is an open end."""

from itertools import groupby

NEVER = 10**6


def merged(spans, gap_days=0):
    found = []
    for start, end in sorted((start, NEVER if end is None else end) for start, end in spans):
        if found and start <= found[-1][1] + gap_days:
            found[-1][1] = max(found[-1][1], end)
        else:
            found.append([start, end])
    return found


def days_at_risk(entry, leaves, episodes, gap_days):
    """(day, order, event) for each day on which an episode could start, or did."""
    for day in range(entry + 1, leaves + 1):
        if not any(start < day <= end + gap_days for start, end in episodes):
            yield day, sum(start < day for start, _ in episodes), any(start == day for start, _ in episodes)


def is_exposed(day, spans):
    return any(start < day <= (NEVER if end is None else end) for start, end in spans)


def runs(days, label):
    """(order, label, day before the first, last day, days, event) for each run of days with one order and label."""
    for (order, value), run in groupby(days, lambda each: (each[1], label(each[0]))):
        run = list(run)
        yield order, value, run[0][0] - 1, run[-1][0], len(run), run[-1][2]
