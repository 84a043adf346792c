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


def days_followed(entry, leaves, absences=()):
    return [day for day in range(entry + 1, leaves + 1) if not any(left < day <= back for left, back in absences)]


def days_at_risk(followed, episodes, gap_days):
    """(day, order, event) for each day on which an episode could start, or did."""
    for day in followed:
        if not any(start < day <= end + gap_days for start, end in episodes):
            yield day, sum(start < day for start, _ in episodes), any(start == day for start, _ in episodes)


def is_exposed(day, spans):
    return any(start < day <= (NEVER if end is None else end) for start, end in spans)


def runs(days, label):
    """(order, label, day before the first, last day, days, event) for each unbroken run with one order and label."""
    # Along unbroken days, a day less its place stays the same.
    keyed = [((order, label(day), day - place), (day, order, event)) for place, (day, order, event) in enumerate(days)]
    for (order, value, _), run in groupby(keyed, lambda each: each[0]):
        run = [day for _, day in run]
        yield order, value, run[0][0] - 1, run[-1][0], len(run), run[-1][2]
