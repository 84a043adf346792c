"""No released name is gone or changed. New ones are welcome, and join the list of the next release."""

import pytest

from tests.releases.kept import releases_with
from tests.releases.names import SECTIONS, kept_names


@pytest.mark.parametrize("section", SECTIONS)
def test_every_released_name_is_still_there(section, tmp_path):
    released = [line for release in releases_with("names.txt") for line in kept_names(release).get(section, ())]
    assert released
    today = set(SECTIONS[section](tmp_path))
    assert [line for line in released if line not in today] == []


def test_every_section_of_a_list_is_checked():
    for release in releases_with("names.txt"):
        assert set(kept_names(release)) <= set(SECTIONS)
