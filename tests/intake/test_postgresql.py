"""--from, on a real server and with both of its usual drivers."""

import os

import pytest
import sqlalchemy as sa

from tests import postgres

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def server():
    programs = postgres.programs()
    if programs is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs a PostgreSQL server: apt-get install postgresql")
    with postgres.running(programs) as address:
        yield address


@pytest.fixture(params=["psycopg", "psycopg2"])
def url(server, request):
    return f"postgresql+{request.param}://{server}"


def test_a_moment_is_dated_by_the_sites_clock_with_a_warning_if_that_is_another_day(open_site, url):
    open_site.configure('[site]\ntimezone = "Europe/Helsinki"')
    sql = "SELECT 1 AS case_id, 'flu' AS condition, timestamptz '2024-01-08 {}+02' AS onset_date, now() AS exported"

    (report,) = open_site.load("cases", url=url, sql=sql.format("00:00"))
    assert open_site.rows("cases", "onset_date") == [("2024-01-08",)]
    (warning,) = report.warnings
    assert "onset_date" in warning
    assert "Europe/Helsinki" in warning
    assert open_site.load("cases", url=url, sql=sql.format("00:00"), local_time=True)[0].warnings == []
    assert open_site.load("cases", url=url, sql=sql.format("12:00"))[0].warnings == []
    assert open_site.rows("cases", "onset_date") == [("2024-01-08",)]


def test_values_arrive_exactly(open_site, url):
    sql = r"""
        SELECT id::numeric(20) AS case_id, 'flu' AS condition, date '2024-01-08' AS onset_date, 1.50 AS age,
            '\xdead00'::bytea AS token, 0.12345678901234567890123456789012 AS titre, '100%' AS sure
        FROM (VALUES (12345678901234567890), (12345678901234567891)) AS ids (id)
    """
    open_site.load("cases", url=url, sql=sql)
    rest = (1.5, "dead00", "0.12345678901234567890123456789012", "100%")
    assert open_site.rows("cases", "case_id, age, token, titre, sure") == [
        ("12345678901234567890", *rest),
        ("12345678901234567891", *rest),
    ]


@pytest.mark.parametrize("type", ["date", "timestamp", "timestamptz"])
def test_an_exit_at_infinity_is_still_followed(open_site, url, type):
    open_site.configure('[site]\ntimezone = "Europe/Helsinki"')
    sql = f"""
        SELECT id AS person_id, date '2020-01-01' AS follow_up_start, exit::{type} AS follow_up_end
        FROM (VALUES ('a', 'infinity'), ('b', '2020-06-30')) AS exits (id, exit)
    """
    (report,) = open_site.load("persons", url=url, sql=sql)
    assert open_site.rows("persons", "person_id, follow_up_end") == [("a", None), ("b", "2020-06-30")]
    assert report.warnings == []


def test_nothing_is_changed_there_and_no_password_is_kept_or_shown(site, cli, url):
    engine = sa.create_engine(url, poolclass=sa.NullPool)
    with engine.begin() as connection:
        connection.exec_driver_sql("DROP TABLE IF EXISTS areas; CREATE TABLE areas AS SELECT 'north' AS area")
    load = ["--site", site.path, "load", "areas", "--save-feed", "gis", "--sql"]
    results = [
        cli(*load, "DELETE FROM areas RETURNING area", "--from", url),
        cli(*load, "SELECT * FROM aeras", "--from", url),
        cli(*load, "SELECT * FROM areas", "--from", url.replace("@", "-mistyped@")),
        cli(*load, "SELECT * FROM areas", "--from", url),
    ]
    assert '"aeras" does not exist' in results[1].stderr
    assert "password authentication failed" in results[2].stderr
    assert site.rows("areas", "area") == [("north",)]
    assert results[3].exit_code == 0
    with engine.connect() as connection:
        assert connection.exec_driver_sql("SELECT count(*) FROM areas").scalar() == 1

    written = [path.read_bytes() for path in site.path.rglob("*") if path.is_file()]
    assert not any(postgres.PASSWORD.encode() in content for content in written)
    assert not any(postgres.PASSWORD in result.output for result in results)
