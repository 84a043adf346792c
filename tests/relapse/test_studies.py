"""A study's settings, its accounting, and cohorts that leave little to estimate."""

import subprocess
import sys
from datetime import date

import numpy as np
import pandas as pd
import pytest

from surveillance.core.errors import InputError, SettingError
from surveillance.core.messages import Message
from surveillance.core.options import parse
from surveillance.relapse import write_report
from surveillance.relapse.accounting import EPISODES, PERSONS
from surveillance.settings.study import Study
from tests.relapse.cohorts import limits, row, thesis_cohort
from tests.sites import table

RECORDS = {
    "persons": """
        person_id  follow_up_start  follow_up_end  sex
        a          2023-12-31       2024-04-09     f
        b          2023-12-31       2024-04-09     m
        c          2023-12-31       2024-04-09     -
    """,
    "episodes": """
        person_id  start_date  end_date
        a          2024-01-10  2024-01-20
        a          2024-02-09  2024-02-19
        a          2024-03-10  2024-03-20
        b          2023-12-01  2023-12-05
        b          2024-01-30  2024-01-30
    """,
    "exposures": """
        person_id  start_date  end_date
        a          2023-12-31  2024-01-15
        a          2024-01-15  2024-01-30
    """,
}


def counts(result, episodes="all", group="total", **keys):
    return [row(result.indicators, name, episodes, group, **keys)["estimate"] for name in ("events", "spells", "days")]


@pytest.mark.slow
def test_dates_are_inclusive_so_that_adjacent_studies_add_up(study):
    assert counts(study(RECORDS)) == [4, 7, 270]
    assert counts(study(RECORDS, end="2024-02-08")) == [2, 5, 107]
    assert counts(study(RECORDS, start="2024-02-09")) == [2, 5, 163]


def test_a_highest_order_drops_later_spells(study):
    assert counts(study(RECORDS, max_order=1), "relapses") == [2, 2, 50]


def test_left_censored_persons_can_be_left_out_but_those_never_ill_stay(study):
    assert counts(study(RECORDS, left_censored="exclude")) == [3, 5, 170]


@pytest.mark.slow
def test_a_filter_and_a_stratum_agree_and_a_blank_is_unknown(study):
    split = study(RECORDS, stratify="SEX")
    assert counts(study(RECORDS, where={"sex": "F"})) == counts(split, stratum="f") == [3, 4, 70]
    assert counts(study(RECORDS, where={"sex": "unknown"})) == counts(split, stratum="unknown") == [0, 1, 100]


@pytest.mark.slow
def test_induction_runs_from_the_start_of_a_course_not_of_each_record(study):
    assert counts(study(RECORDS), group="exposed") == [1, 2, 20]
    assert counts(study(RECORDS, induction_days=10), group="exposed") == [0, 1, 10]
    assert counts(study(RECORDS, carryover_days=10), group="exposed") == [2, 2, 30]


def test_a_single_dose_covers_no_day_unless_its_effect_is_carried_over(study):
    records = RECORDS | {"exposures": spans("c 2024-02-01 2024-02-01")}
    assert row(study(records).indicators, "exposures_of_no_days")["estimate"] == 1
    assert counts(study(records, carryover_days=14), group="exposed") == [0, 0, 14]


def test_the_time_unit_scales_rates_and_durations_only(study):
    days, years = (study(RECORDS, time_unit=unit, bootstrap=199).indicators for unit in ("day", "year"))
    for measure, factor in {"incidence_density": 365.25, "mean_time_at_risk": 1 / 365.25, "rate_ratio": 1}.items():
        found = [each[each["measure"] == measure][["estimate", "lower", "upper"]].to_numpy() for each in (days, years)]
        assert np.isfinite(found[0]).any(axis=0).all()
        assert found[1] == pytest.approx(found[0] * factor, nan_ok=True)


def test_mean_relapses_is_among_those_who_have_had_an_episode(study):
    found = study(RECORDS).indicators
    means = [row(found, "mean_relapses", "relapses", arm)["estimate"] for arm in ("total", "exposed", "unexposed")]
    assert means == [1.5, 2, 1]
    assert np.isnan(row(study(RECORDS, max_order=0).indicators, "mean_relapses", "relapses")["estimate"])


@pytest.mark.slow
def test_the_bootstrap_follows_its_seed(study):
    records = thesis_cohort([30, 10], [20, 5], persons=50)
    drawn = [study(records, bootstrap=199, seed=seed).indicators for seed in (1, 1, 2)]
    same, again, other = (limits(row(each, "rate_ratio", interval="bootstrap")) for each in drawn)
    assert same == again != other


def test_columns_of_the_users_own_may_have_any_name(study):
    names = ["person", "left_out", "stratum", "as_of", "gap_days", "entry_date", "passes_filter", "everyone", "by_0"]
    names += ["gap", "name", "cause", "left_on"]
    records = {kind: table(rows).assign(**dict.fromkeys(names, "x")) for kind, rows in RECORDS.items()}
    records["episodes"]["follow_up_start"] = "x"
    assert counts(study(records, stratify=["stratum", "sex"], where={"person": "x"}), stratum="f") == [3, 4, 70]


def test_every_person_and_episode_is_accounted_for(study, caplog):
    result = study(
        {
            "persons": """
                person_id  follow_up_start  follow_up_end  ward
                counted    2024-01-01       2024-06-30     east
                open       2024-01-01       -              east
                always_ill 2024-01-01       2024-06-30     east
                elsewhere  2024-01-01       2024-06-30     west
                no_days    2024-01-01       2024-01-01     east
                later      2025-02-01       -              east
            """,
            "episodes": """
                person_id   start_date  end_date
                counted     2024-02-01  2024-02-10
                counted     2024-02-05  2024-02-12
                counted     2024-03-01  2024-03-02
                counted     2024-04-01  2024-04-02
                counted     2024-08-01  2024-08-02
                counted     2025-03-01  2025-03-02
                open        2024-02-01  -
                open        2024-05-01  2024-05-02
                always_ill  2023-12-01  2024-12-01
                elsewhere   2024-02-01  2024-02-02
                later       2024-02-01  2024-02-02
                stranger    2024-02-01  2024-02-02
            """,
            "exposures": "person_id start_date \n stranger 2024-01-01",
        },
        where={"ward": "east"},
        max_order=1,
    )
    assert [row(result.indicators, line.code)["estimate"] for line in PERSONS] == [6, 1, 1, 1, 0, 1, 2]
    assert [row(result.indicators, line.code)["estimate"] for line in EPISODES] == [12, 1, 2, 1, 2, 1, 1, 0, 1, 3]
    assert "1 episode record left out: no such person_id" in caplog.text
    assert "1 exposure record left out" in caplog.text
    assert "merged into an earlier one that has no end date" in caplog.text
    assert "Some records look faulty" in str(result.headline)
    assert "stranger" not in caplog.text + str(result.headline)


def spans(*rows):
    return "person_id start_date end_date\n" + "\n".join(rows)


THIN = {
    "no events": (RECORDS | {"episodes": spans("b 2023-01-01 2023-01-02")}, {}, "No events."),
    "nobody exposed": (RECORDS, {"where": {"sex": "m"}}, "Nobody was at risk while exposed."),
    "all exposed": (RECORDS | {"exposures": spans(*(f"{p} 2023-01-01 -" for p in "abc"))}, {}, "while unexposed."),
    "events in one arm": (RECORDS | {"exposures": spans("c 2023-01-01 -")}, {}, "No exposed events"),
    "events in the other": (RECORDS | {"exposures": spans("a 2023-01-01 -", "b 2023-01-01 -")}, {}, "No unexposed"),
    "one order": (RECORDS, {"max_order": 0}, "No unexposed events"),
    "no exposure": ({kind: RECORDS[kind] for kind in ("persons", "episodes")}, {}, "names no exposure"),
    "nobody followed": (RECORDS, {"start": "2024-12-01"}, "Nobody was at risk."),
    "nothing known yet": (RECORDS, {"as_of": date(2020, 1, 1)}, "Nobody was at risk."),
    "only strangers": (RECORDS | {"episodes": spans("z 2024-02-01 2024-02-02")}, {}, "No events."),
    "everyone alike": (
        thesis_cohort([25, 25], [25, 25], persons=25),
        {"stratify": [], "max_order": 2},
        "do not differ",
    ),
}
# Each case draws a whole report, and these mirror others.
MIRRORS = ("all exposed", "events in the other", "only strangers")


@pytest.mark.slow
@pytest.mark.parametrize(
    "case", [pytest.param(case, marks=pytest.mark.slow) if case in MIRRORS else case for case in THIN]
)
def test_what_cannot_be_estimated_is_a_blank_with_its_reason(study, case, tmp_path):
    records, options, reason = THIN[case]
    result = study(records, **{"stratify": "sex", "bootstrap": 99, "log_means": True} | options)
    found = result.indicators
    assert reason in row(found, "rate_ratio")["note"]
    assert not np.isinf(found[["estimate", "lower", "upper", "p_value"]]).any(axis=None)
    blank = found["estimate"].isna() | (found["interval"].notna() & (found["lower"] + found["upper"]).isna())
    assert found[blank & found["note"].isna()].empty
    assert not (found["lower"] > found["upper"]).any()
    assert found["p_value"].dropna().between(0, 1, inclusive="right").all()
    assert not found.duplicated(["episodes", "group", "stratum", "measure", "interval", "stratified_by"]).any()

    page = pd.Series([write_report(result, tmp_path).read_text()]).str.replace(r'"data:[^"]*"', "", regex=True)
    assert not page.str.contains(r"\b(?:nan|inf|None)\b").any()
    assert "–" not in " ".join(map(str, [*result.summary.paragraphs, result.headline]))


def test_the_headline_says_how_small_a_count_it_reveals(study):
    result = study(thesis_cohort([40, 9], [3], persons=60))
    assert "Of 120 persons followed, 43 relapsed. They had 52 relapses" in str(result.headline)
    assert result.smallest_count == 3


@pytest.mark.slow
def test_headlines_are_equal_when_they_read_alike_and_only_then(study):
    records = thesis_cohort([400, 90], [300, 30])
    usual = study(records).headline
    records["persons"].loc[0, "follow_up_end"] += pd.Timedelta(days=1)
    a_day_longer = study(records).headline
    assert (str(a_day_longer), repr(a_day_longer)) == (str(usual), repr(usual))
    assert a_day_longer == usual != study(records, end="2020-06-01").headline


def test_notes_are_messages_until_the_table_is_asked_for(study):
    result = study(RECORDS, where={"sex": "m"})
    assert {type(note) for note in result.lookup.rows["note"].dropna()} >= {Message}
    assert result.lookup.safest("rate_ratio", "all").note.code == "relapse_nobody_exposed"
    assert result.indicators["note"].dtype == "str"


@pytest.mark.slow
def test_a_report_says_what_the_study_left_out(study, tmp_path):
    options = {"start": "2024-01-02", "end": "2024-04-01", "where": {"sex": ["f", "m"]}, "left_censored": "exclude"}
    result = study(RECORDS, gap_days=1, max_order=2, induction_days=1, carryover_days=3, **options)
    page = write_report(result, tmp_path).read_text()
    for sentence in (
        "Follow-up runs from 2 January 2024 to 1 April 2024.",
        "Time at risk stops during an episode and for 1 day after it.",
        "Only persons whose sex is f or m.",
        "Counting stops after 2 relapses.",
        "Exposure takes effect after 1 day.",
        "Its effect outlasts it by 3 days.",
        "Had a first episode on or before entry",
    ):
        assert sentence in page


@pytest.mark.slow
def test_matplotlib_waits_until_a_chart_is_drawn():
    script = "import sys, surveillance.relapse; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_a_confounder_is_flagged_and_adjusted_away(study):
    """Within each ward the arms are alike, but the exposed are mostly in the ward where relapse is common."""
    wards = [("ill", 200, 50, 0.6), ("well", 50, 200, 0.1)]
    rows = [
        (f"{ward}{arm}{place}", ward, arm, place < size * risk)
        for ward, *sizes, risk in wards
        for arm, size in enumerate(sizes)
        for place in range(size)
    ]
    people = pd.DataFrame(rows, columns=["person_id", "ward", "arm", "ill"])
    result = study(
        {
            "persons": people[["person_id", "ward"]].assign(follow_up_start="2024-01-01", follow_up_end="2024-03-01"),
            "episodes": people[people["ill"]][["person_id"]].assign(start_date="2024-02-01"),
            "exposures": people[people["arm"] == 0][["person_id"]].assign(start_date="2024-01-01"),
        },
        stratify="ward",
    )
    assert row(result.indicators, "risk_ratio")["estimate"] == pytest.approx(2.5)
    assert row(result.indicators, "risk_ratio", by="ward")["estimate"] == pytest.approx(1)
    assert "to 1.00. The arms differ in ward, so prefer the adjusted figure." in str(result.summary.warnings[0])


def test_users_text_stays_text(study, tmp_path, browser):
    odd = ["<b>flu</b>", "O'Brien; DROP", "=1+1", "$\\bad$\n:x %s"]
    records = thesis_cohort([50, 30], [40, 20], persons=60)
    records["persons"][odd[1]] = odd * 30
    records["episodes"]["condition"], records["exposures"]["exposure"] = odd[0], odd[3]
    result = study(
        records, name="../" + odd[2], condition=odd[0], exposure=odd[3], stratify=odd[1], where={odd[1]: odd}
    )
    page = browser.open(write_report(result, tmp_path))
    assert "<b>flu</b>" in page.inner_text("h1")
    assert "By O'Brien; DROP" in page.locator("h2").all_inner_texts()
    everything = page.evaluate("atob(document.querySelector('a[download]').href.split(',')[1])")
    assert ",'=1+1," in everything
    assert ",=1+1," not in everything


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"condition": "astma"}, 'no episodes of "astma". Did you mean "asthma"?'),
        ({"exposure": "smoking"}, 'no exposure named "smoking". Did you mean "smoke"?'),
        ({"where": {"sex": "female"}}, 'no person\'s sex is "female". Did you mean'),
        ({"where": {"person_id": "aa"}}, "where.person_id has a value that no person has."),
    ],
)
def test_a_name_that_matches_nothing_is_an_error(study, options, message):
    with pytest.raises(InputError) as refused:
        study(RECORDS, **options)
    assert message in str(refused.value)
    assert not isinstance(refused.value, SettingError), "loading records could mend it"


@pytest.mark.parametrize("options", [{"stratify": "sexx"}, {"where": {"sexx": "f"}}])
def test_a_column_that_persons_lack_is_a_wrong_setting(study, options):
    with pytest.raises(SettingError) as refused:
        study(RECORDS, **options)
    assert 'persons have no column "sexx". Did you mean "sex"?' in str(refused.value)


def test_no_persons_code_is_quoted_in_an_error(study):
    with pytest.raises(InputError) as refused:
        study(RECORDS, where={"person_id": "aa"})
    assert refused.value.message.values == {"study": "study", "column": "person_id"}


def test_a_column_with_a_value_for_each_person_is_no_stratum(study):
    with pytest.raises(InputError, match="has 600 values"):
        study(thesis_cohort([1], [1], persons=300), stratify="person_id")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": "2024-02-01", "end": "2024-01-01"}, "is before start"),
        ({"induction_days": 5}, "need an exposure"),
        ({"confidence": 95}, "confidence"),
        ({"bootstrap": 10}, "too few"),
        ({"bootstrap": True}, "bootstrap"),
        ({"stratify": ["sex", "Sex"]}, "twice"),
        ({"where": {"sex": []}}, "keep nobody"),
    ],
)
def test_settings_that_make_no_sense_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        parse(Study, {"name": "a", "condition": "b"} | options, "study")
