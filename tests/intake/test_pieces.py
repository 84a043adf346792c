"""The SQL of a load, a piece at a time: a tiny table and its answer."""

from contextlib import ExitStack

import pytest

from surveillance.intake.convert import missing
from surveillance.text.tables import plain
from tests.sites import table


@pytest.fixture
def answer(memory):
    """The rows of sql/intake/`path`.sql, in its order. A value with a line break in it is a tiny table."""
    with ExitStack() as kept:

        def as_table(text):
            rows = table(text)
            for column in {"_entry", "_row", "load_id", "stored", "replaced_by"} & set(rows):
                rows[column] = rows[column].astype("Int64")
            return kept.enter_context(kept.enter_context(memory.from_python(rows)).as_table("given"))

        def rows_of(path, **values):
            tables = {name: as_table(text) for name, text in values.items() if isinstance(text, str) and "\n" in text}
            found = memory.select(f"intake/{path}", **values | tables).frame()
            return [tuple(row.values()) for row in plain(found)]

        yield rows_of


def test_a_wide_row_is_an_entry_for_each_area(answer):
    raw = """
        c0    c1  c2
        2023  1   2
        2024  3   -
    """
    shape = {"positions": {"year": 0}, "constants": {"condition": "flu"}, "counts_cells": False}
    across = {"field": "area", "headers": ["north", "south"], "columns": [{"position": 1}, {"position": 2}]}
    assert answer("shape/cells", raw=raw, first_row=2, across=across, flags={}, **shape) == [
        (2, 4, "north", "1", None, "2023", "flu"),
        (2, 5, "south", "2", None, "2023", "flu"),
        (3, 6, "north", "3", None, "2024", "flu"),
        (3, 7, "south", None, None, "2024", "flu"),
    ]


def test_spellings_of_a_condition_share_a_key(answer):
    cells = """
        _row  condition
        1     Flu
        2     NA
        3     FLU
        4     Flu
        5     -
    """
    assert answer("convert/condition_spellings", cells=cells, missing=missing.IN_LABELS) == [
        ("Flu", "Flu", "flu"),
        ("FLU", "FLU", "flu"),
    ]


def test_an_odd_number_is_read_under_either_mark(answer):
    cells = """
        _row  observed
        1     12
        2     1.234
        3     2,5
        4     n/a
        5     <5
    """
    found = answer(
        "convert/odd_numbers", cells=cells, field="observed", missing=missing.IN_VALUES, point_may_group=True
    )
    assert sorted(found, key=lambda row: row[1]) == [
        ("1.234", 2, False, 1.234, 1234),
        ("2,5", 3, False, None, 2.5),
        ("n/a", 4, True, None, None),
        ("<5", 5, False, None, None),
    ]


def test_an_entry_is_matched_by_its_key_and_told_where_it_differs(answer):
    stored = """
        area  name   x
        a     North  -
        b     South  1
    """
    entries = """
        _entry  area  name
        1       a     North
        2       b     Sur
        3       c     East
    """
    columns = {"columns": ["area", "name"], "stored_columns": ["area", "name", "x"]}
    found = answer(
        "merge/match_by_key", stored=stored, entries=entries, key=["area"], blank_never_matches=[], **columns
    )
    assert sorted(found) == [(1, 0, ""), (2, 1, "name,x")]


def test_the_nth_case_without_an_id_is_the_nth_of_its_feed(answer):
    stored = """
        case_id  onset_date  feed    load_id
        -        2024-01-01  clinic  1
        -        2024-01-01  lab     2
        7        2024-01-01  lab     2
    """
    entries = """
        _entry  onset_date  sex
        1       2024-01-01  f
        2       2024-01-01  m
    """
    columns = {"columns": ["onset_date", "sex"], "known_by": ["onset_date"]}
    assert answer("merge/match_by_values", stored=stored, entries=entries, feed="lab", **columns) == [(1, 1, "sex")]


def test_absent_rows_are_the_feeds_earlier_ones_that_no_file_held(answer):
    stored = """
        feed    load_id
        lab     1
        lab     1
        clinic  2
        lab     3
    """
    matches = """
        stored  changed
        1       area
    """
    assert answer("merge/absent_rows", stored=stored, matches=matches, feed="lab", first_load_id=3) == [(0,), (1,)]
