import pytest
from pydantic import TypeAdapter, ValidationError

from surveillance.settings.age_bands import AgeBands
from surveillance.store.age_bands import age_group
from surveillance.store.statements import identifier
from tests.tiny import answer, tiny

AGES = """
    id  age
    a   0.5
    b   4.9
    c   5
    d   65
    e   -
"""


@pytest.mark.parametrize(
    ("bands", "labels"),
    [
        ([0, 5, 15, 65], ["0-4", "0-4", "5-14", "65+", None]),
        ([0, 1, 5], ["0", "1-4", "5+", "5+", None]),
        ([18], ["<18", "<18", "<18", "18+", None]),
    ],
)
def test_every_known_age_falls_in_one_band(empty_store, bands, labels):
    rows = answer(tiny(empty_store, AGES), f"id, {age_group(identifier('age'), bands)}")
    assert [label for _, label in rows] == labels


@pytest.mark.parametrize("bands", [[], [5, 0], [0, 5, 5], [-1, 5], [0, 0.5], ["0"]])
def test_bands_are_whole_years_that_rise(bands):
    with pytest.raises(ValidationError):
        TypeAdapter(AgeBands).validate_python(bands)
