"""Text files as spreadsheets and people save them."""

import pytest

CLEAN = "fecha;municipio;casos\n2024-01-01;Ávila;3\n2024-01-08;Ávila;4\n"
COUNTS = [("2024-01-01", "Ávila", 3), ("2024-01-08", "Ávila", 4)]
ORDINARY = {
    "a mark": CLEAN.encode("utf-8-sig"),
    "cp1252": CLEAN.encode("cp1252"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "bars": CLEAN.replace(";", "|"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "mixed line ends": CLEAN.replace("\n", "\r\n", 1),
    "no last line end": CLEAN.rstrip(),
    "dos end mark": CLEAN + "\x1a",
    "a separator line": "sep=;\n" + CLEAN,
    "title rows": 'Casos, por semana\n\n"Enfermedad:";Gripe\n' + CLEAN,
    "empty rows": CLEAN.replace("3\n", "3\n\n;;\n \n") + ";;\n\n",
    "empty columns": "".join(f";{line};;\n" for line in CLEAN.splitlines()),
    "a separator after the data only": CLEAN.replace("3\n", "3;\n").replace("4\n", "4;\n"),
    "totals and a footnote": CLEAN + "Total;;7\n\nFuente: registro\n",
    "a total under the area": CLEAN + ";TOTAL;7\n",
    "stray spaces": CLEAN.replace(";", " ;\u00a0"),
    "spaces about quotes": CLEAN.replace("Ávila", '  "Ávila" '),
    "separate accents": CLEAN.replace("Á", "A\u0301", 1),
    "a repeated header": CLEAN.replace("3\n", "3\nfecha;municipio;casos\n"),
}


@pytest.mark.parametrize("way", ORDINARY)
def test_an_ordinary_file_gives_the_clean_records(read, way):
    assert read(ORDINARY[way], "counts", "period_start area observed") == COUNTS


@pytest.mark.parametrize(("encoding", "area"), [("cp1251", "Москва"), ("cp850", "Logroño"), ("gbk", "北京")])
def test_another_code_page_is_not_taken_for_cp1252(read, refusal, encoding, area):
    content = f"area\n{area}\n".encode(encoding)
    assert "line 2 is not UTF-8" in refusal(content, "areas")
    assert read(content, "areas", "area", encoding=encoding) == [area]


def test_a_stray_byte_does_not_turn_utf8_into_cp1252(refusal):
    assert "line 3" in refusal("area\nMálaga\n".encode() + "Cádiz\n".encode("cp1252"), "areas")


def test_rows_are_numbered_as_a_spreadsheet_shows_them(refusal):
    text = 'Title\n\nonset_date,note\n2024-01-01,"two\nlines"\n\n2024-02-30,x\n'
    assert 'row 6, onset_date: "2024-02-30" is not a date' in refusal(text, "cases")


@pytest.mark.parametrize(("row", "cells"), [("2024-01-02", 1), ("2024-01-02,Smith, J,x", 4)])
def test_a_row_with_too_few_or_too_many_cells_is_bad(refusal, row, cells):
    text = f"onset_date,name,area\n2024-01-01,a,x\n{row}\n"
    assert f"row 3 has {cells} cell" in refusal(text, "cases")


def test_an_open_quote_does_not_swallow_the_rest(refusal):
    assert "row 2 has a quote" in refusal('onset_date,note\n2024-01-01,"tall\n2024-01-02,x\n', "cases")


def numbers(*cells, field="expected", separator=";"):
    other = "observed" if field == "expected" else "expected"
    rows = [("year", field, other), *((str(2000 + year), f'"{cell}"', "1") for year, cell in enumerate(cells))]
    return "".join(separator.join(row) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("field", "cells", "values"),
    [
        ("expected", ["2,5", "1.234", "1.234,5"], [2.5, 1234, 1234.5]),
        ("expected", ["2.5", "1,234", "1,234.5", "1.234"], [2.5, 1234, 1234.5, 1.234]),
        ("expected", ["0,125", "1,234"], [0.125, 1.234]),
        ("expected", ["1 234,5", "1\u202f234\u202f567", "1'234.5", "1e2"], [1234.5, 1234567, 1234.5, 100]),
        ("observed", ["1.234", "987", "2.000"], [1234, 987, 2000]),
        ("observed", ["1,234", "987"], [1234, 987]),
        ("observed", ["12.000", "0.000"], [12, 0]),
        ("observed", ["3", "", "NA", "n/a", "-", "NULL", "s/d", "#N/A", "."], [3, *[None] * 8]),
    ],
)
def test_numbers(read, field, cells, values):
    assert read(numbers(*cells, field=field), "counts", field) == values


@pytest.mark.parametrize(
    ("field", "cells", "with_point", "with_comma"),
    [
        ("expected", ["1,234", "5"], [1234, 5], [1.234, 5]),
        ("expected", ["1.234", "5"], [1.234, 5], [1234, 5]),
        ("observed", ["12.000", "5.000"], [12, 5], [12000, 5000]),
    ],
)
def test_a_number_that_could_be_either_asks_for_the_mark(read, refusal, field, cells, with_point, with_comma):
    text = numbers(*cells, field=field)
    assert f'row 2, {field}: "{cells[0]}" could be' in refusal(text, "counts")
    assert read(text, "counts", field, decimal="point") == with_point
    assert read(text, "counts", field, decimal="comma") == with_comma


def test_with_commas_between_cells_a_point_is_decimal(read):
    assert read(numbers("1.234", separator=","), "counts", "expected") == [1.234]


def test_degrees_are_never_thousands(read):
    assert read("area;lat;lon\na;40,416;-3.703\n", "areas", "latitude longitude") == [(40.416, -3.703)]


@pytest.mark.parametrize(
    ("cell", "cause"),
    [("2.5", "is not a whole number"), ("few", "is not a number"), ("09-Jan", "is a date"), ("inf", "is not a number")],
)
def test_what_is_not_a_count(refusal, cell, cause):
    assert f'row 3, observed: "{cell}" {cause}' in refusal(numbers("1", cell, field="observed"), "counts")


def test_area_codes_are_spelt_as_typed(open_site, file):
    open_site.load("areas", file("area\n05554\n5554\nNA\n"))
    assert open_site.rows("areas", "area") == [("05554",), ("5554",), ("NA",)]


def test_cases_whose_id_is_na_are_not_one_case(read):
    assert read("case_id,onset_date\nNA,2024-01-01\nNA,2024-01-01\n", "cases", "case_id") == [None, None]


def test_codes_that_went_through_floating_point(read, refusal):
    assert read("case_id,onset_date\n7.0,2024-01-01\n,2024-01-01\n", "cases", "case_id") == ["7", None]
    assert read("area\n1.0\n1.1\n", "areas", "area") == ["1.0", "1.1"]
    assert "a spreadsheet has rounded" in refusal("case_id,onset_date\n1.23457E+11,2024-01-01\n", "cases")
