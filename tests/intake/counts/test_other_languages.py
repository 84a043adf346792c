"""The shapes of exports, as agencies write them in Portuguese, French and German."""

from datetime import date

import pytest

from surveillance.intake.convert.dates import DateReader
from surveillance.intake.shape.titles import periods_offered

slow = pytest.mark.slow
FLU = {"set": {"condition": "flu"}}


@pytest.mark.parametrize(
    ("text", "day"),
    [
        ("fev/2024", date(2024, 2, 1)),
        ("Março de 2024", date(2024, 3, 1)),
        ("juil. 2024", date(2024, 7, 1)),
        ("1er août 2024", date(2024, 8, 1)),
        ("14. Dezember 2024", date(2024, 12, 14)),
    ],
)
def test_the_names_of_months(text, day):
    assert DateReader("iso", range(2000, 2030)).read(text).day == day


@pytest.mark.parametrize(
    ("title", "periods"),
    [
        ("Meldungen der 10. Kalenderwoche 2025", ["2025-W10"]),
        ("Meldungen der 1.-10. Kalenderwoche 2025", ["2025"]),
        ("Data set 2024", ["2024"]),
        ("Tests carried out 2024", ["2024"]),
    ],
)
def test_the_period_of_a_title(title, periods):
    assert periods_offered([title]) == periods


SUMS = {
    "months, and their sum": ("ano;Jan;Fev;Mar;Abr;Acumulado | 2023;1;2;3;4;10", 10),
    "diseases, and their sum": ("Jahr;Woche;Keuchhusten;Masern;Gesamt | 2024;1;10;1;11", 11),
    "all ages": (
        "semaine;classe d'âge;cas | 2024-S01;0-14 ans;4 | 2024-S01;15 ans ou plus;6 | 2024-S01;Tous âges;10",
        10,
    ),
    "areas by their initials": ("week,CAS,VAL,DC | 2024-W01,1,2,4", 7),
    "a title with a comma": ("Meldungen, 10. KW 2025 | Krankheit;Fälle | Masern;3 | Mumps;4 | Summe;7", 7),
}


@slow
@pytest.mark.parametrize("shape", SUMS)
def test_each_case_is_counted_once(tables, shape):
    table, cases = SUMS[shape]
    report = tables.load(table, **({"set": {}} if "Masern" in table else {}))
    assert report.warnings == []
    assert tables.stored("sum(observed)") == [(cases,)]


@slow
def test_ranges_in_words(tables):
    cells = ["1 bis 4", "1 à 9", "moins de 5", "weniger als 3", "mais de 99", "s", "k.A."]
    tables.load("month;cases" + "".join(f" | 2024-{month:02};{cell}" for month, cell in enumerate(cells, start=1)))
    assert tables.in_time("at_least") == [1, 1, 0, 0, 100, 0, None]
    assert tables.in_time("at_most") == [4, 9, 4, 2, None, None, None]


@slow
def test_measures_are_not_areas(tables):
    remedies = tables.remedies("data;internações;atendimentos | 2024-03-04;5;50")
    assert remedies == ["--map observed=internações", "--map observed=atendimentos"]
    masked = "mois;département;cas | 2024-01;01;7 | 2024-02;01;s | 2024-03;01;moins de 5"
    assert tables.remedies(masked) == ["--map observed=cas --map area=département"]


@slow
def test_sex_in_codes_is_offered_as_a_stratum_and_not_as_the_area(tables):
    assert tables.remedies("week;sexe;cases | 2024-W01;1;4 | 2024-W01;2;5") == ["--stratum sexe", "--where sexe=1"]


@slow
def test_months_that_are_not_known_are_neither_areas_nor_lost_in_silence(tables):
    table = "year;Gen;Feb;Mar;Apr;Mag;Giu;Lug;Ago | 2023;1;2;3;4;5;6;7;8"
    assert tables.remedies(table)[:2] == ["--across period", "--across area"]
    (warning,) = tables.load(table, across="period").warnings
    assert '"Gen", "Mag", "Giu", "Lug"' in warning
    assert tables.load("year,Jan,Feb,Mar,Q1,Apr | 2022,1,2,3,6,4", across="period").warnings == []


@slow
def test_a_column_of_days_is_offered_for_weeks_with_no_year(tables):
    remedies = tables.remedies("data;semana;casos | 2020-04-01;14;3 | 2020-04-02;14;4")
    assert remedies == ["--map period_start=data", "--set year=YEAR"]


@slow
@pytest.mark.parametrize("header", ["AnzahlFall", "effectif", "quantidade", "Fälle"])
def test_tallies_are_not_cases(refusal, header):
    assert "looks like counts" in refusal(f"onset,{header}\n2024-03-04,12\n2024-03-05,3\n", "cases")


@slow
def test_a_column_that_numbers_the_cases_is_no_tally(warnings_of):
    assert warnings_of("cas,onset,type de cas\n1,2024-03-04,3\n2,2024-03-05,1\n", "cases", **FLU) == ""
    assert "observed=cas" in warnings_of("cas,onset\n12,2024-03-04\n3,2024-03-05\n", "cases", **FLU)


@slow
@pytest.mark.parametrize("header", ["Austrittsdatum", "date de sortie", "data de saída"])
def test_an_end_of_follow_up_does_not_go_unused_in_silence(warnings_of, header):
    assert "follow_up_end=" in warnings_of(f"id,entry,{header}\na,2024-01-01,2024-02-01\n", "persons")


@slow
@pytest.mark.parametrize(("header", "years"), [("âge (mois)", 1.5), ("AgeInMonths", 1.5), ("age at month 6", 18)])
def test_the_unit_of_ages_in_their_header(open_site, file, header, years):
    open_site.load("cases", file(f"onset,{header}\n2024-03-04,18\n"), map={"age": header}, **FLU)
    assert open_site.rows("cases", "age") == [(years,)]
