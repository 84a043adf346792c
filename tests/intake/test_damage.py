"""Damaged files, and files past the limits."""

import gzip
import random
from datetime import date, timedelta

import openpyxl
import pytest

from surveillance.core.errors import InputError
from surveillance.intake import limits
from tests.intake.test_formats import ACCESS, WRITERS
from tests.intake.tiers import slow_but
from tests.intake.writers import as_zip, saved

ROWS = [["case_id", "condition", "onset_date"]] + [[n, "flu", date(2024, 1, 1) + timedelta(n)] for n in range(40)]


def whole(suffix):
    return gzip.decompress(ACCESS.read_bytes()) if suffix == "mdb" else WRITERS[suffix](ROWS)


@pytest.mark.parametrize("suffix", slow_but([*WRITERS, "mdb"], quick=["xlsx", "dbf", "parquet", "json", "csv.gz"]))
def test_a_file_that_is_cut_short_is_refused(refusal, file, suffix):
    content = whole(suffix)
    if suffix in ("csv", "jsonl"):  # cut between two lines, text is a shorter file that nobody could fault
        cuts = range(len(content) - 16, len(content) - 1)
    else:
        cuts = [0, 3, *(len(content) * part // 7 for part in range(1, 7))]
    for cut in cuts:
        assert refusal(file(content[:cut], f"cut.{suffix}"), "cases").startswith(f"cut.{suffix}")


@pytest.mark.parametrize("suffix", slow_but([*WRITERS, "mdb"], quick=["csv", "xlsx"]))
def test_random_damage_never_gives_a_traceback(read, file, suffix):
    chance, content, refused = random.Random(suffix), whole(suffix), 0
    for _ in range(6):
        start = chance.randrange(len(content))
        damaged = content[:start] + chance.randbytes(len(content) // 10) + content[start + len(content) // 10 :]
        try:
            read(file(damaged, f"damaged.{suffix}"), "cases", "case_id")
        except InputError as error:
            refused += str(error).startswith(f"damaged.{suffix}")
    assert refused


@pytest.mark.slow
def test_a_damaged_file_leaves_the_store_as_it_was(site, cli, file):
    site.load("cases", file(whole("csv")))
    before = site.rows("cases"), site.rows("loads")
    assert len(before[0]) == 40
    for suffix in ("xlsx", "csv.gz", "parquet", "dbf"):
        cut = file(whole(suffix)[:-30], f"cut.{suffix}")
        result = cli("--site", site.path, "load", "cases", cut, "--replace")
        assert (result.exit_code, "cut short" in result.stderr) == (2, True)
        # After each one, since the next load would clear away what this one left.
        assert (site.rows("cases"), site.rows("loads")) == before
        assert list((site.layout.private / "intake").iterdir()) == []


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"\n\n", "is empty"),
        (b"%PDF-1.7", "a PDF document"),
        (b"<html><table>", "a web page"),
        (b"\0" * 5000, "not text"),
        (b"[1, 2]", "no column holds"),
        (b"[[1, 2]]", "a list of objects"),
        (as_zip({"a.csv": "a", "b.csv": "b"}), "holds 2 files"),
        (b"onset_date\n" + b"x" * 3_000_000, "longer than the limit"),
        (b"onset_date,note\n2024-01-01," + b"x" * 100_001, "longer than the limit of 100,000 bytes"),
        (b"onset_date" + b",a" * 10_000, "the limit is 10,000"),
        (b"onset_date" + b",a" * 1_001, "the limit is 1,000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_a_table(refusal, content, message):
    said = refusal(content, "cases")
    assert message in said
    assert len(said) < 500


def test_a_file_past_the_size_limit(refusal, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 500)
    assert "larger than the limit" in refusal(whole("csv"), "cases")
    assert "unpacked, the file is larger" in refusal(whole("csv.gz"), "cases")


def test_a_file_that_unpacks_without_end(refusal, monkeypatch):
    monkeypatch.setattr(limits, "PACKING_RATIO_FROM", 1000)
    assert "200 times its size" in refusal(gzip.compress(b"a" * 1_000_000), "cases")


@pytest.mark.parametrize("strays", [["Z1048576"], ["XFD2", "C70000", "XFD1048576"]])
def test_stray_cells_far_from_a_table_are_passed_over_unread(open_site, file, monkeypatch, strays):
    monkeypatch.setattr(limits, "SHEET_CELLS", 1000)  # the table alone is within it
    book = openpyxl.Workbook()
    for row in [("case_id", "condition", "onset_date"), *((number, "flu", "2024-01-02") for number in range(100))]:
        book.active.append(row)
    for place in strays:
        book.active[place] = "#REF!"
    (report,) = open_site.load("cases", file(saved(book), "cases.xlsx"))
    assert report.added == 100
    assert all(place in report.notes[1] for place in strays)


def test_a_row_in_the_far_corner_of_a_sheet(refusal):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["A1048576"], book.active["XFD1048576"] = "onset_date", "2024-01-02", "x"
    assert "column XFD and row 1,048,576" in refusal(saved(book), "cases")
