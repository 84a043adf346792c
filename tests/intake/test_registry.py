"""A file format is one module and one line of the registry."""

import re
from pathlib import Path

import pytest

from surveillance.core.messages import Message
from surveillance.intake import formats
from surveillance.intake.formats.base import BinaryFormat, RawTable
from surveillance.intake.formats.rows import keep_rows
from tests.intake.test_inbox import drop, files, night

TOY_FILE = "TOY\0condition:onset_date\0flu:2024-01-02\0tb:2024-01-03"


def read_toy(path, context):
    _, header, *rows = [line.split(":") for line in path.read_text().split("\0")]
    return RawTable(keep_rows(context, len(header), rows), header)


TOY = BinaryFormat(
    title="Toy",
    help=Message("toy_help", "cells between colons"),
    suffixes=(".toy",),
    companions=(".box",),
    recognises=lambda head: head.startswith(b"TOY\0"),
    read=read_toy,
)


@pytest.fixture
def toy(monkeypatch):
    monkeypatch.setattr(formats, "FORMATS", [*formats.FORMATS, TOY])


def test_a_registered_format_is_loaded_from_the_inbox(site, toy):
    drop(site, "cases/lab.toy", TOY_FILE)
    drop(site, "cases/lab.box", "goes with it")
    assert [(outcome.rows, outcome.problem) for outcome in night(site)] == [(2, None)]
    assert site.rows("cases", "condition, onset_date") == [("flu", "2024-01-02"), ("tb", "2024-01-03")]
    assert files(site) == ["loaded/cases/lab.box", "loaded/cases/lab.toy"]


def test_errors_know_a_registered_format(refusal, file, toy):
    assert "\n  Toy: cells between colons" in refusal(b"%PDF-1.7", "cases")
    assert "this is not a .toy file" in refusal(file(b"TIN\0", "lab.toy"), "cases")
    assert 'row 2, onset_date: "never" is not a date' in refusal(TOY_FILE.replace("2024-01-03", "never"), "cases")


def test_the_manual_has_a_row_for_each_format():
    manual = (Path(__file__).parents[2] / "docs" / "files.md").read_text(encoding="utf-8")
    section = manual.partition("## Formats")[2].partition("\n## ")[0]
    rows = set(re.findall(r"^\| (.+?) \|", section, re.MULTILINE))
    assert rows - {"Format", "DataFrames", "A database"} == {each.title for each in formats.FORMATS}
