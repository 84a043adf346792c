from math import inf

import pytest

from surveillance.methods.age_groups import ages_of, looks_like_a_date, overlapping

LABELS = {
    (0, 5): ["0-4", "00-04", "0 to 4 years", "<5", "under 5", "<=4", "4 and under", "Y_LT5", "A00..04", "0-59 months"],
    (5, 15): ["5-14", "De 5 a 14 años", "5 to <15", "02: 5-14", "5-14.9"],
    (65, inf): ["65+", ">=65", "≥65", ">64", "over 64", "65 and over", "65 y mas", "Y_GE65"],
    (0.5, 1): ["6-11 months", "6 a 11 meses"],
    (0.5, 5): ["6 months to 4 years"],
    (7, 8): ["7"],
    None: ["adult", "unknown", "999", "05-Sep", "14-5"],
}


def test_labels_are_read_as_people_write_them():
    expected = {label: ages for ages, labels in LABELS.items() for label in labels}
    assert {label: ages_of(label) for label in expected} == expected


def test_a_spreadsheets_dates_are_told_from_ages():
    dates = ["05-Sep", "9-May", "Oct-14", "01-abr", "05. Sep", "2024-09-05", "2024-09-05 00:00:00", "5/9/2024", "45540"]
    assert [label for label in dates if not looks_like_a_date(label)] == []
    assert [label for labels in LABELS.values() for label in labels if looks_like_a_date(label)] == ["05-Sep"]


@pytest.mark.parametrize(
    ("labels", "left_out"),
    [
        ("0-14 15-64 65+ unknown", {}),
        ("0-5 5-10 10-65 65+", {}),
        ("0-5months 6-11months 1-4 5+", {}),
        ("0-64 65+ 85+", {"85+": "65+"}),
        ("0-64 65+ 65-84 85+", {"65+": "65-84"}),
        ("<1 0-4 5+", {"<1": "0-4"}),
        ("0-17 18-64 65+ 15-49", {"15-49": "0-17"}),
        ("05-09 5-9", {"5-9": "05-09"}),
    ],
)
def test_the_groups_that_stay_count_everybody_once(labels, left_out):
    assert overlapping(labels.split()) == left_out
