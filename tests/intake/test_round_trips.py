"""Random records, written in random dialects, read back unchanged."""

import csv
import gzip
import random
from datetime import date, timedelta

import pytest

from tests.intake.tiers import seeds
from tests.intake.writers import TYPED, as_csv

HEADERS = {
    "case_id": ["case_id", "ID CASO", "Case Number"],
    "condition": ["condition", "Enfermedad", "PATHOGEN"],
    "onset_date": ["onset_date", "date_onset", "FECHA"],
    "area": ["area", "Área", "District"],
    "x": ["x", "Easting"],
    "y": ["Y", "Northing"],
    "note": ["note", "Note"],
}
MESES = "ene feb mar abr may jun jul ago sep oct nov dic"
DATES = [
    str,
    lambda day: f"{day:%d/%m/%Y}",
    lambda day: f"{day.month}/{day.day}/{day.year}",
    lambda day: f"{day:%d.%m.%Y} 08:30",
    lambda day: f"{day:%B %d, %Y}",
    lambda day: f"{day.day}-{MESES.split()[day.month - 1]}-{day.year}",
    lambda day: f"{day}T23:00:00Z",
    lambda day: str((day - date(1899, 12, 30)).days),
]
NUMBERS = [
    str,
    lambda number: str(number).replace(".", ","),
    lambda number: f"{number:,}",
    lambda number: f"{number:,}".translate(str.maketrans(",.", ".,")),
    lambda number: f"{number:,}".translate(str.maketrans(",.", "\xa0,")),
]


def random_cases(chance, awkward):
    def text():
        return chance.choice("aÑé") + "".join(chance.choices(awkward + "abc ", k=chance.randrange(8))) + "z"

    def maybe(value):
        return value if chance.random() < 0.8 else None

    # One row proves the order of day and month, and the decimal mark.
    rows = [["0", "Sarampión", date(2020, 1, 31), "05554", 1234.5, 0.25, "a"]]
    for number in range(1, chance.randint(2, 25)):
        day = date(2015, 1, 1) + timedelta(chance.randrange(3000))
        place = [maybe(round(chance.uniform(-1, 1) * 10 ** chance.randint(1, 6), 3)) for _ in "xy"]
        area = maybe(chance.choice(["05554", "5554", "NA", "A Coruña"]))
        rows.append([f"{number:03}", chance.choice(["flu", "Sarampión"]), day, area, *place, maybe(text())])
    chance.shuffle(rows)
    return rows


def rearranged(chance, rows):
    order = chance.sample(range(len(HEADERS)), len(HEADERS))
    header = [chance.choice(names) for names in HEADERS.values()]
    return [[row[index] for index in order] for row in [header, *rows]]


def expected(rows):
    return [tuple(str(value) if isinstance(value, date) else value for value in row) for row in rows]


@pytest.mark.parametrize("seed", seeds(60, quick=6))
def test_text_dialects(read, seed):
    chance = random.Random(seed)
    rows = random_cases(chance, awkward=",;|\t\"'\\\n#€")
    spell = {date: chance.choice(DATES), float: chance.choice(NUMBERS), str: str}
    blank, space = chance.choice(["", "NULL", "N/A"]), chance.choice(["", " "])
    cells = [[blank if value is None else spell[type(value)](value) + space for value in row] for row in rows]

    lines = rearranged(chance, cells)
    for _ in range(chance.choice([0, 0, 2])):
        lines.insert(chance.randint(1, len(lines)), chance.choice([[], [""] * len(HEADERS)]))
    lines = chance.choice([[], [["Casos; por fecha, 2024"], []]]) + lines + chance.choice([[], [["Total", "25"]]])
    content = as_csv(
        lines,
        separator=chance.choice(",;\t|"),
        encoding=chance.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
        line_end=chance.choice(["\n", "\r\n", "\r"]),
        quoting=chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    )
    assert read(chance.choice([bytes, gzip.compress])(content), "cases", " ".join(HEADERS)) == expected(rows)


@pytest.mark.parametrize("seed", seeds(3, quick=1))
@pytest.mark.parametrize("suffix", TYPED)
def test_typed_formats(read, suffix, seed):
    chance = random.Random(f"{suffix} {seed}")
    rows = random_cases(chance, awkward=",;\"'<&€")
    assert read(TYPED[suffix](rearranged(chance, rows)), "cases", " ".join(HEADERS)) == expected(rows)
