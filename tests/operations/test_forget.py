import shutil
from datetime import datetime

import duckdb
import pandas as pd
import pytest

from surveillance.operations.forgetting import ToForget
from surveillance.store import scratch, writing
from surveillance.store.tables import alert_log
from tests.sites import TrialSite, table

SHAPE = """
SELECT schema_name, table_name, column_name, data_type, is_nullable, column_default, comment
FROM duckdb_columns() WHERE NOT internal
UNION ALL SELECT schema_name, table_name, NULL, NULL, has_primary_key, NULL, comment FROM duckdb_tables()
UNION ALL SELECT schema_name, view_name, NULL, NULL, NULL, NULL, comment FROM duckdb_views() WHERE NOT internal
UNION ALL SELECT schema_name, function_name, NULL, NULL, NULL, NULL, comment FROM duckdb_functions() WHERE NOT internal
ORDER BY ALL
"""


@pytest.fixture(scope="module")
def loaded_site(empty_site, tmp_path_factory):
    site = TrialSite(shutil.copytree(empty_site, tmp_path_factory.mktemp("forget") / "site"))
    site.given(
        cases="""
            condition  case_id  person_id  onset_date  street
            flu        c1       -          2024-01-01  Qzold
            flu        c2       Qzid       2024-01-02  Elm
            flu        c3       other      2024-01-03  Oak
            mumps      c3       other      2024-01-04  Qzcase
        """,
        persons="person_id follow_up_start\nQzid 2023-01-01\nother 2023-01-01",
        episodes="person_id condition start_date\nQzid flu 2024-01-01\nother flu 2024-01-03",
        exposures="person_id exposure start_date\nQzid smoking 2023-01-01",
    )
    site.given(
        cases="""
            condition  case_id  person_id  onset_date  street
            flu        c1       Qzid       2024-01-01  Qznew
            flu        c2       other      2024-01-02  Elm
        """
    )
    return site.path


@pytest.fixture
def site(loaded_site, tmp_path):
    return TrialSite(shutil.copytree(loaded_site, tmp_path / "site"))


def in_bytes(site, *words):
    content = b"".join(file.read_bytes() for file in site.path.rglob("*") if file.is_file())
    return [word for word in words if word.encode() in content]


def shape(database):
    with duckdb.connect(database, read_only=True) as plain_client:
        return plain_client.sql(SHAPE).fetchall()


@pytest.mark.slow
def test_a_person_leaves_the_tables_the_history_and_the_bytes(site, cli):
    assert in_bytes(site, "Qzid", "Qzold", "Qznew") == ["Qzid", "Qzold", "Qznew"]
    before = shape(site.layout.analysts_copy)
    result = cli("--site", site.path, "forget", "Qzid")
    assert result.stdout.startswith(
        "Erased 3 rows of cases, 1 row of persons, 1 row of episodes and 1 row of exposures"
    )
    assert in_bytes(site, "Qzid", "Qzold", "Qznew", "Oak") == ["Oak"]
    # c2 was theirs only by a mistake, since corrected.
    assert site.rows("cases", "case_id") == [("c2",), ("c3",), ("c3",)]
    assert site.rows("episode_order", "person_id") == [("other",)]
    assert site.rows("erasures", "sum(rows_erased)") == [(6,)]
    assert shape(site.layout.analysts_copy) == before
    assert site.run().status == "ok"


def test_a_case_id_that_two_conditions_share_must_be_told_apart(site, cli):
    unclear = cli("--site", site.path, "forget", "--case", "c3")
    assert (unclear.exit_code, "flu and mumps" in unclear.stderr) == (2, True)
    assert cli("--site", site.path, "forget", "--case", "c3", "--condition", "MUMPS").exit_code == 0
    assert in_bytes(site, "Qzcase", "Oak") == ["Oak"]


@pytest.mark.parametrize(
    ("arguments", "exit_code"),
    [
        (["Qzid", "nobody"], 2),
        (["' OR true --"], 2),
        ([], 2),
        (["Qzid", "--condition", "flu"], 2),
        (["Qzid", "--dry-run"], 0),
    ],
)
def test_a_mistake_or_a_dry_run_erases_nothing(site, cli, arguments, exit_code):
    assert cli("--site", site.path, "forget", *arguments).exit_code == exit_code
    assert len(site.rows("cases")) == 4
    assert site.rows("persons", "person_id") == [("Qzid",), ("other",)]
    assert site.rows("erasures") == []


def test_it_names_the_files_that_may_still_hold_the_person(site, cli):
    backup = cli("--site", site.path, "backup").stdout.strip()
    (loaded := site.layout.inbox / "loaded" / "cases").mkdir(parents=True, exist_ok=True)
    (loaded / "a.csv").write_text("person_id\nQzid", encoding="utf-16")
    (loaded / "b.csv").write_text("case_id\nc1")
    (loaded / "c.xlsx").write_text("cannot be searched")
    (loaded / "clean.csv").write_text("person_id\nother")
    named = [line.strip() for line in cli("--site", site.path, "forget", "Qzid").stdout.splitlines() if line[0] == " "]
    assert named == [backup, *(str(loaded / name) for name in ("a.csv", "b.csv", "c.xlsx"))]


def test_notes_that_mention_the_person_are_pointed_out_and_erased_on_request(site, cli):
    with writing(site.layout, site.settings) as store:
        for entry, note in enumerate(["Telephoned Qzid.", "Qzidx is another code."]):
            entered = {"logged_at": datetime(2024, 1, 5), "after_run": 0, "who": "duty", "action": "note"}
            store.execute(alert_log.insert().values(entry_id=entry, alert_id=7 + entry, note=note, **entered))
    assert "A note on alert 7 mentions" in cli("--site", site.path, "forget", "Qzid").stdout
    assert in_bytes(site, "Telephoned") == ["Telephoned"]
    assert cli("--site", site.path, "forget", "Qzid", "--notes").stdout.startswith("Erased 1 note on alerts")
    assert site.rows("alert_log", "note") == [("(erased)",), ("Qzidx is another code.",)]
    assert in_bytes(site, "Telephoned") == []


def test_the_kept_errors_that_quote_the_person_go_too(site, cli):
    site.layout.errors.mkdir()
    for name, text in {"person": "KeyError: 'Qzid'", "case": "KeyError: 'c1'", "other": "KeyError: 'other'"}.items():
        (site.layout.errors / f"{name}.txt").write_text(text)
    assert "and 2 files in .store/errors" in cli("--site", site.path, "forget", "Qzid", "--dry-run").stdout
    assert len(list(site.layout.errors.iterdir())) == 3
    assert "and 2 files in .store/errors" in cli("--site", site.path, "forget", "Qzid").stdout
    assert [file.name for file in site.layout.errors.iterdir()] == ["other.txt"]


def test_an_error_that_spells_the_id_with_escapes_goes_too(site):
    site.given(persons="person_id follow_up_start\nO'Qz 2023-01-01")
    site.layout.errors.mkdir()
    (site.layout.errors / "statement.txt").write_text("WHERE person_id = 'O''Qz'")
    site.forget("O'Qz")
    assert list(site.layout.errors.iterdir()) == []


@pytest.mark.slow
def test_python_takes_ids_one_by_one_or_in_a_list_or_a_column(site):
    site.given(persons="person_id follow_up_start\n7 2023-01-01\n8 2023-01-01")
    column = pd.Series([7, 8])
    for ids in ["7", 8], [["7", "8"]], [column], [column[0], column[1]]:
        assert site.forget(*ids, dry_run=True).rows == {"persons": 2}
    assert site.forget(case_ids="c1").rows == {"cases": 2}
    assert site.rows("cases", "case_id") == [("c2",), ("c3",), ("c3",)]


def test_which_versions_of_a_case_are_a_persons():
    versions = table("""
        condition  case_id  person_id  version
        flu        c1       -          before-it-was-known
        flu        c1       ana        theirs
        flu        c1       bo         corrected
        flu        c2       -          nobody's
        flu        -        ana        without-id
        mumps      c1       -          another-condition
    """)
    asked = ToForget(person_ids=["ana"], case_ids=[], condition=None, notes=False)
    with scratch() as store, store.from_python(versions) as records:
        their_cases = store.select("operations/their_cases", versions=records, asked=asked)
        given = {"kind": "cases", "records": records, "person_ids": ["ana"], "their_cases": their_cases}
        theirs = store.select("operations/sifted", theirs=True, **given).frame()
        others = store.select("operations/sifted", theirs=False, **given).frame()
    assert set(theirs["version"]) == {"before-it-was-known", "theirs", "without-id"}
    assert set(others["version"]) == {"corrected", "nobody's", "another-condition"}


def test_what_a_killed_writer_left_goes_too(site, cli):
    (site.path / ".surveillance.duckdb.x1.draft").write_bytes(site.layout.database.read_bytes())
    (site.layout.private / "intake").mkdir(exist_ok=True)
    (site.layout.private / "intake" / "staged.csv").write_text("Qzid")
    cli("--site", site.path, "forget", "Qzid")
    assert in_bytes(site, "Qzid") == []
