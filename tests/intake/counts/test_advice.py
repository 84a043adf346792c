"""A refusal gives commands that work, and an agency's file is loaded rightly by following them."""

import re
import shlex

import pytest

from surveillance.text.tables import plain
from tests.intake.tiers import slow_but

slow = pytest.mark.slow

REMEDIES = {
    "an unknown column": (
        "week,ward,cases | 2024-W01,a,1 | 2024-W01,b,2",
        ["--map area=ward", "--stratum ward", "--where ward=a"],
    ),
    "a code and its name": (
        "week,area,lab id,lab,deaths,cases | 2024-W01,n,1,a,0,1 | 2024-W01,n,2,b,1,2",
        ["--stratum lab", "--where lab=a"],
    ),
    "a column that is not enough": (
        "week,area,lab,cases | 2024-W01,n,a,1 | 2024-W01,n,b,2 | 2024-W01,n,b,3",
        ["--stratum lab --add-up"],
    ),
    "measures in rows": (
        "week,what,n | 2024-W01,cases,3 | 2024-W01,deaths,1 | 2024-W01,rate,0.5",
        ["--where what=cases", "--where what=deaths"],
    ),
    "totals of periods": (
        "year,week,cases | 2023,52,1 | 2023,Total,1 | 2024,1,2 | 2024,2,2",
        ["--unless week=Total"],
    ),
    "weeks across, and no year": ("area,Week 1,Week 2 | a,1,2", ["--set year=YEAR"]),
    "an odd name for the year": ("notified in,week,cases | 2024,1,3", ["--map year=notified in"]),
    "an unused area too": (
        "country,week,lab,cases | Peru,2024-W01,a,1 | Peru,2024-W01,b,2",
        ["--stratum lab --map area=country", "--where lab=a --map area=country"],
    ),
    "last days": (
        "date,cases | 2024-01-06,1 | 2024-01-13,2 | 2024-01-20,1",
        ["--map period_end=date --map period_start="],
    ),
    "a column of something else": (
        "week,cases,expected | 2024-W01,1,yes | 2024-W02,1,no | 2024-W03,1,no | 2024-W04,1,",
        ["--map expected="],
    ),
}


@pytest.mark.parametrize("fault", slow_but(REMEDIES, ["an unknown column"]))
def test_a_wrong_reading_is_met_with_flags_and_never_with_skipping(tables, fault):
    table, remedies = REMEDIES[fault]
    refusal = tables.refusal(table)
    assert [" ".join(remedy.flags) for remedy in refusal.remedies] == remedies
    assert "--skip-bad" not in str(refusal)


def follow(cli, site, command, choices):
    """Run the command, and then what it advises, twice at most. `choices` pick among the commands on offer."""
    for _ in range(3):
        result = cli(*command)
        assert "--skip-bad" not in result.stderr or "cases" in command
        offered = [line for line in result.stderr.splitlines() if line.startswith("  surveillance ")]
        if result.exit_code and offered:
            if len(offered) > 1:
                offered = [line for line in offered if any(re.search(choice, line) for choice in choices)]
            command = shlex.split(offered[0])[1:]
        elif 'week = "mmwr"' in result.stderr:
            if not result.exit_code:
                site.undo(len(site.loads()))
            site.configure('[site]\nweek = "mmwr"')
        elif flags := re.search(r"again with (--cumulative|--add-up|--total \S+(?=\.))", result.stderr):
            command = [*command, *shlex.split(flags[1])]
        else:
            break
    assert result.exit_code == 0, result.stderr
    return result


def weeks(where="true"):
    return (
        f"SELECT observed FROM window_counts WHERE period = 'week' AND area = 'all' AND {where} ORDER BY period_start"
    )


def sums(by="feed", where="true"):
    return f"SELECT sum(observed) FROM counts WHERE {where} GROUP BY {by} ORDER BY {by}"


def in_time(where="true"):
    return f"SELECT observed FROM counts WHERE {where} ORDER BY area, period_start"


EXPORTS = {
    "who_flunet.csv": (["=ALL_INF"], "SELECT unnest([sum(observed), count(*)]) FROM counts", [31_791, 112]),
    "cdc_nndss.csv": (["=Gonorrhea"], weeks() + " LIMIT 2", [3_316, 5_059]),
    "cdc_ilinet.csv": (["=ILITOTAL"], sums(), [13_804_328]),
    "ecdc_erviss.csv": (["=detections"], sums("condition"), [867, 371, 57]),
    "rki_survstat.csv": ([], sums(), [2_033]),
    "rki_covid_deaths.csv": (["_neu"], "SELECT unnest([sum(observed), min(observed)]) FROM counts", [90_369, 0]),
    "ukhsa_covid.csv": ([], sums(where="area = 'England'"), [32_405]),
    "argentina_dengue.xlsx": (["area=provincia"], weeks(), [31, 20, 22, 39, 132]),
    "infodengue.csv": ([], sums(), [14_519]),
    "singapore_bulletin.csv": (
        [],
        "SELECT unnest([sum(observed), count(DISTINCT condition)]) FROM counts",
        [18_646, 31],
    ),
    "nyt_covid.csv": ([], weeks("period_start = '2020-03-09'"), [3_053]),
    "small/measures.csv": (["=ALL_INF"], weeks(), [10, 12, 8, 11]),
    "small/cumulative.csv": ([], in_time(), [None, 10, 10, 10, 10, 10, 10]),
    "small/total_among_areas.csv": ([], weeks().replace("week", "month"), [40, 20]),
    "small/ages_with_total.csv": ([], weeks(), [10, 5]),
    "small/sexes.csv": ([], weeks(), [6, 4]),
    "small/facilities.csv": ([], sums(), [6]),
    "small/zero_flags.csv": ([], in_time(), [0, 3, None, None, None]),
    "small/indicators.csv": (["=detections"], weeks(), [6, 4]),
    "small/periods_across.csv": ([], weeks("condition = 'Pertussis'"), [10, 12, 9]),
    "small/conditions_across.csv": ([], weeks("condition = 'Pertussis'"), [10, 12, 9, 11]),
    "small/unmapped_area.csv": ([], sums("area"), [12, 5]),
    "small/comment_line.csv": ([], sums(), [67_056]),
    "small/week_53.csv": ([], weeks(), [10, 12, 11, 9]),
}


@slow
@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_of_counts_is_read_rightly_by_following_the_advice(site, cli, shared, name):
    choices, select, right = EXPORTS[name]
    follow(cli, site, ["--site", site.path, "load", "counts", shared / "exports" / name], choices)
    assert [value for row in plain(site.query(select)) for value in row.values()] == right


@slow
def test_tallies_offered_as_cases_are_loaded_as_counts(site, cli, shared):
    follow(cli, site, ["--site", site.path, "load", "cases", shared / "exports/small/tallies.csv"], ["load counts"])
    assert (site.rows("cases"), site.rows("counts", "sum(observed)")) == ([], [(500,)])


@slow
def test_a_real_line_list_is_read_rightly_by_following_the_advice(site, cli, shared):
    follow(cli, site, ["--site", site.path, "load", "cases", shared / "exports/handbook_linelist.xlsx"], ["hosp date"])
    assert site.rows("cases", "count(*), count(onset_from)") == [(149, 12)]


@slow
def test_one_areas_file_does_not_replace_anothers(site, shared):
    for name in ("england.csv", "london.csv"):
        site.load("counts", shared / "exports/small" / name)
    assert site.rows("counts", "area, observed") == [("England", 50), ("England", 60), ("London", 7), ("London", 9)]


@slow
def test_a_dash_beside_a_blank_is_zero_in_a_real_table(site, shared):
    flags = {"map": {"observed": "Gonorrhea, Current week"}, "set": {"condition": "gonorrhoea"}}
    site.load("counts", shared / "exports/cdc_nndss.csv", **flags)
    assert site.rows("counts", "observed", "area = 'MAINE'") == [(0,), (0,)]


@slow
@pytest.mark.parametrize("name", ["influenza_district", "salmonella_hospitalised", "salmonella_newport"])
def test_clean_counts_give_no_warning(open_site, shared, name):
    (report,) = open_site.load("counts", shared / f"data/{name}_weekly.csv")
    assert (report.warnings, report.added) == ([], report.read)
