import pytest

from surveillance.intake import read_records


@pytest.mark.parametrize(
    "header",
    [
        "Case ID,Pathogen,date_onset,Date Reported,District,Gender,Age (years)",
        "caseId,DISEASE,DateOfOnset,notification_date,county,SEX,age",
        "ID,Enfermedad,Fecha de inicio de síntomas,FECHA NOTIFICACIÓN,Municipio,Sexo,Edad",
        "id_caso,DIAGNOSTICO,FECHA,fecha_notificacion,ÁREA,género,edad (años)",
    ],
)
def test_common_names(read, header):
    text = f"{header}\n1,flu,2024-01-02,2024-01-03,north,f,30\n"
    assert read(text, "cases", "case_id condition onset_date report_date area sex age") == [
        ("1", "flu", "2024-01-02", "2024-01-03", "north", "f", 30)
    ]


@pytest.mark.slow
def test_the_load_says_how_it_read_each_column(site, cli, file):
    export = file("Lista\nFECHA;Barrio;Edad;Función pulmonar\n13/06/2024;Sur;0,5;baja\n".encode("cp1252"))
    result = cli("--site", site.path, "load", "cases", export, "--map", "area=barrio", "--set", "condition=gripe")
    assert result.stdout.splitlines() == [
        "file.csv (cases): 1 added. This is load 1.",
        '  condition   set to "gripe"',
        '  onset_date  column "FECHA": day first, 2024-06-13 to 2024-06-13',
        '  area        column "Barrio"',
        '  age         column "Edad": decimal comma',
        '  It holds 1 record from 2024-06-13 to 2024-06-13; 1 condition ("gripe"); 1 area ("Sur").',
        "  Read as cp1252 with semicolons; the header is row 2.",
        "  Kept as text: funcion_pulmonar.",
    ]
    assert site.rows("cases", "condition, area, age, funcion_pulmonar") == [("gripe", "Sur", 0.5, "baja")]


def test_a_better_name_wins_and_the_other_column_is_kept(read):
    assert read("date,onset\n2024-01-05,2024-01-02\n", "cases", "onset_date date") == [("2024-01-02", "2024-01-05")]


def test_two_columns_that_could_be_one_field(read, refusal):
    text = "onset,region,district\n2024-01-02,r,d\n"
    assert '"region", "district" could each be area. Choose one with --map area=COLUMN' in refusal(text, "cases")
    assert read(text, "cases", "area region", map={"area": "District"}) == [("d", "r")]
    assert read(text, "cases", "region district", map={"area": ""}) == [("r", "d")]


def test_a_missing_column_is_named_with_the_columns_there_are(refusal):
    message = refusal("report_date,ward\n2024-01-02,3\n", "cases")
    assert "no column holds onset_date. Pass --map onset_date=COLUMN" in message
    assert '"report_date", "ward"' in message


def test_misspelt_flags(refusal):
    assert 'Did you mean "onset_date"?' in refusal("taken\n2024-01-02\n", "cases", map={"onset_dte": "taken"})
    assert 'Did you mean "taken"?' in refusal("taken\n2024-01-02\n", "cases", map={"onset_date": "takn"})


@pytest.mark.slow
def test_other_columns_cannot_take_the_place_of_ours(site, file):
    header = 'condition,onset_date,feed,load_id,rowid,x,Note,note,"a""; DROP",day,period,spelt,new,key,cause'
    export = file(f"{header}\nflu,2024-01-02,a,b,c,d,e,f,g,h,i,j,k,l,m\n")
    site.load("cases", export)
    kept = "feed_in_file, load_id_in_file, rowid_in_file, x_in_file, note, note_2, a_drop, day, period, spelt, new"
    assert site.rows("cases", f"feed, {kept}") == [("cases", *"abcdefghijk")]
    assert site.load("cases", export)[0].unchanged == 1
    assert site.rows("window_counts", "observed", "area = 'all' AND period = 'day' AND observed > 0") == [(1,)]


def test_an_other_column_is_not_required_for_its_name(read):
    text = "person_id,entry,condition\na,2024-01-01,\n"
    assert read(text, "persons", "person_id condition") == [("a", None)]


def test_row_numbers_from_r_are_not_kept(file):
    assert list(read_records(file('"","onset_date"\n"1",2024-01-02\n'), "cases")) == ["onset_date"]


def test_counts_are_not_taken_for_one_case_each(read, refusal):
    text = "date,cases\n2024-01-01,12\n"
    assert "Load the file as counts" in refusal(text, "cases")
    assert read(text, "cases", "cases", map={"case_id": ""}) == ["12"]


def test_the_columns_tell_counts_from_a_line_list(read):
    assert read("AÑO,CASOS\n1975,15\n", ("cases", "counts"), "period observed") == [("year", 15)]
    assert read("FECHA\n1975-01-02\n", ("cases", "counts"), "onset_date") == ["1975-01-02"]


def test_totals_among_populations_are_not_one_more_stratum(read):
    text = "municipio;año;sexo;población\nTotal;2024;Total;9\na;2024;Ambos sexos;5\na;2024;Mujeres;3\n"
    assert read(text, "populations", "area sex population") == [("all", None, 9), ("a", None, 5), ("a", "Mujeres", 3)]


def test_a_wide_table_has_a_column_for_each_area(read):
    text = "Año;Semana;Norte;05554;Total;Notas\n2024;1;3;;3;fiesta\n2024;2;1;2;3;\nTotal;;4;2;6;\n"
    assert read(text, "counts", "area period_start observed") == [
        ("05554", "2024-01-01", None),
        ("05554", "2024-01-08", 2),
        ("Norte", "2024-01-01", 3),
        ("Norte", "2024-01-08", 1),
        ("all", "2024-01-01", 3),
        ("all", "2024-01-08", 3),
    ]


def test_no_area_of_a_wide_table_is_lost_to_its_name_or_its_bad_cells(read, refusal):
    assert read("year,DE,SE,NA\n2024,1,2,3\n", "counts", "area observed") == [("DE", 1), ("NA", 3), ("SE", 2)]
    assert '"5*" is not a number' in refusal("year,a,b,c\n2023,1,2,5*\n2024,1,2,5*\n", "counts")


@pytest.mark.parametrize("header", ["year,sick,deaths", "year,obsreved,population", "year,sick,notes"])
def test_other_measures_are_not_areas(refusal, header):
    last = "ok" if "notes" in header else "2"
    assert "no column holds observed" in refusal(f"{header}\n2024,1,{last}\n", "counts")
