"""Random counts, written in each shape and saved in each way, give the same window_counts back."""

import csv
import re
from collections import Counter
from datetime import date, timedelta
from itertools import product

import numpy as np
import pytest

from surveillance.core.errors import InputError
from tests.intake.tiers import slow_but
from tests.intake.writers import as_csv, as_xlsx

CONDITIONS = ("Measles", "Sarampión grave")
AREAS = ("Ávila", "North, upper", "O'Hara")
SEXES = ("F", "M")
AGES = ("0-4", "5-9", "10+")
WEEKS = [date(2023, 11, 6) + timedelta(weeks=week) for week in range(12)]
HEADER = ["condition", "area", "week start", "cases"]


def drawn(seed):
    """A count for each condition, area, week, sex and age group. Some pass a thousand."""
    rng = np.random.default_rng(seed)
    means = {series: rng.choice([0.5, 5, 300]) for series in product(CONDITIONS, AREAS)}
    return {key: int(rng.poisson(means[key[:2]])) for key in product(CONDITIONS, AREAS, WEEKS, SEXES, AGES)}


def summed(cells, key_of):
    sums = Counter()
    for key, count in cells.items():
        sums[key_of(*key)] += count
    return sums


def by_area(cells):
    return summed(cells, lambda condition, area, week, sex, age: (condition, area, week))


def in_all(cells, name):
    return summed(cells, lambda condition, area, week, sex, age: (condition, name, week))


def long(counts, header=HEADER):
    return [header, *([*key, count] for key, count in counts.items())]


def wide(counts, across, label=str):
    """With the values of the key's `across`th column as headers."""
    headers = list(dict.fromkeys(key[across] for key in counts))
    rows = dict.fromkeys(key[:across] + key[across + 1 :] for key in counts)
    body = [[*row, *(counts[(*row[:across], each, *row[across:])] for each in headers)] for row in rows]
    return [[*HEADER[:across], *HEADER[across + 1 : 3], *map(label, headers)], *body]


def plain_rows(cells):
    return long(by_area(cells)), {}


def strata(cells):
    return long(cells, [*HEADER[:3], "sex", "age group", "cases"]), {}


def strata_with_margins(cells):
    margins = summed(cells, lambda *key: (*key[:4], "All ages")) | summed(
        cells, lambda *key: (*key[:3], "Both", key[4])
    )
    totals = summed(cells, lambda *key: (*key[:3], "Both", "All ages"))
    zeros = {(*key[:3], "Both", "All ages"): 0 for key in cells}
    return strata({**zeros, **totals, **margins, **cells})


def subtypes_with_a_sum(cells):
    subtypes = summed(cells, lambda *key: (*key[:3], f"type {key[3]}"))
    totals = summed(cells, lambda *key: (*key[:3], "either"))
    return long({**totals, **subtypes}, [*HEADER[:3], "kind", "cases"]), {"stratum": "kind"}


def reports_to_add_up(cells):
    return [HEADER, *([*key[:3], count] for key, count in cells.items())], {"add_up": True}


def areas_with_a_sum(cells):
    return long({**by_area(cells), **in_all(cells, "Union")}), {}


def areas_across(cells):
    return wide({**by_area(cells), **in_all(cells, "Total")}, 1), {}


def conditions_across(cells):
    return wide(by_area(cells), 0), {"across": "condition"}


def periods_across(cells):
    return wide(by_area(cells), 2, label=lambda week: week), {}


def measures(cells):
    rows = [[*key, count, 3 * count + 7, count / 7] for key, count in by_area(cells).items()]
    return [[*HEADER[:3], "positive", "tested", "rate"], *rows], {"map": {"observed": "positive"}}


def indicators(cells):
    rows = [
        [*key, name, count * times]
        for key, count in by_area(cells).items()
        for name, times in (("ill", 1), ("rate", 0.3))
    ]
    return [[*HEADER[:3], "indicator", "value"], *rows], {"where": "indicator=ill"}


def running_totals(cells):
    counts = by_area(cells)
    totals = {key: sum(counts[(*key[:2], week)] for week in WEEKS if week <= key[2]) for key in counts}
    return long(totals), {"cumulative": True}


def corrections(cells):
    """Where a week has no case, the week before had three too many, which it takes back."""
    counts = dict(by_area(cells))
    for (condition, area, week), count in by_area(cells).items():
        before = (condition, area, week - timedelta(weeks=1))
        if count == 0 and counts.get(before, 0) > 0:
            counts[before] += 3
            counts[condition, area, week] = -3
    return long(counts), {}


def flags(cells):
    rows = [[*key, count or None, None if count else "-"] for key, count in by_area(cells).items()]
    return [[*HEADER, "cases, flag"], *rows], {}


def ranges(cells):
    return long({key: "1-4" if 0 < count < 5 else count for key, count in by_area(cells).items()}), {}


def as_excel_saves(rows):
    """A Spanish Excel's CSV. It takes 5-9 for a date."""

    def cell(value):
        if isinstance(value, date):
            return f"{value:%d/%m/%Y}"
        if isinstance(value, int | float):
            return f"{value:,}".translate(str.maketrans(",.", ".,"))
        return {"5-9": "05-sep", "1-4": "01-abr"}.get(value, value)

    return as_csv([list(map(cell, row)) for row in rows], separator=";", encoding="cp1252", line_end="\r\n")


SHAPES = {
    shape.__name__: shape
    for shape in (
        *(plain_rows, strata, strata_with_margins, subtypes_with_a_sum, reports_to_add_up, areas_with_a_sum),
        *(areas_across, conditions_across, periods_across, measures, indicators),
        *(running_totals, corrections, flags, ranges),
    )
}
WAYS = {
    "csv": as_csv,
    "excel's csv": as_excel_saves,
    "unicode text": lambda rows: as_csv(rows, "\t", "utf-16", "\r\n", csv.QUOTE_ALL),
    "xlsx": as_xlsx,
}
CASES = [(shape, way, seed) for seed, (shape, way) in enumerate(product(SHAPES, WAYS))]


def expected_windows(cells, shape):
    counts = dict(by_area(cells))
    if shape == "running_totals":
        counts |= {key: None for key, count in counts.items() if key[2] == WEEKS[0] and count}
    hidden = {key for key, count in counts.items() if shape == "ranges" and 0 < count < 5}

    expected = {key: None if key in hidden else count for key, count in counts.items()}
    for condition, week in product(CONDITIONS, WEEKS):
        keys = [(condition, area, week) for area in AREAS]
        known = [counts[key] for key in keys if counts[key] is not None]
        expected[condition, "all", week] = sum(known) if known and hidden.isdisjoint(keys) else None
    return {(condition, area, str(week)): count for (condition, area, week), count in expected.items()}


@pytest.mark.parametrize(("shape", "way", "seed"), slow_but(CASES, CASES[8:9]))
def test_the_same_counts_come_back(tables, shape, way, seed):
    cells = drawn(seed)
    rows, options = SHAPES[shape](cells)
    content = WAYS[way](rows)
    if b"01-abr" in content:
        with pytest.raises(InputError, match=re.escape("a spreadsheet makes of a range such as 1-9")):
            tables.load(content, set={}, **options)
        return

    report = tables.load(content, set={}, **options)
    found = tables.windows("condition, area, period_start, observed")
    assert {row[:3]: row[3] for row in found} == expected_windows(cells, shape)
    if b"05-sep" not in content:
        assert report.warnings == []
