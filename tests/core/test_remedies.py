import pickle
import shlex

import pytest

from surveillance.core.messages import verbatim
from surveillance.core.remedies import MendableError, Remedy
from surveillance.intake.refusal import RefusedError


def advised(command, *remedies):
    return MendableError(verbatim("No."), remedies).with_commands(shlex.split(command)).splitlines()


@pytest.mark.parametrize("given", ["--map area=old", "--map=area=old", "--set area=north", ""])
def test_a_remedy_takes_the_place_of_a_flag_for_the_same_field(given):
    *_, command = advised(f"surveillance load counts a.csv --map year=y {given}", Remedy(("--map", "area=Zone's $id")))
    assert shlex.split(command)[4:] == ["--map", "year=y", "--map", "area=Zone's $id"]


def test_a_remedy_may_change_the_kind():
    remedy = Remedy((), verbatim("If they are tallies"), kind=("cases", "counts"))
    assert advised("surveillance --site cases load cases cases", remedy) == [
        "No.",
        "Run this instead:",
        "  # If they are tallies",
        "  surveillance --site cases load counts cases",
    ]


@pytest.mark.parametrize("flag", ["--from ", "--from="])
def test_a_command_does_not_repeat_a_password(flag):
    *_, command = advised(f"surveillance load counts {flag}sqlite://me:secret@/db --sql q", Remedy(("--add-up",)))
    assert command == "  surveillance load counts --from URL --sql q --add-up"


def test_a_remedy_that_a_terminal_would_obey_is_left_out():
    assert advised("surveillance load counts a.csv", Remedy(("--where", "a=\x1b[2J"))) == ["No."]


def test_in_python_a_refusal_ends_with_the_flags():
    refusal = RefusedError("a.csv", verbatim("no."), remedies=[Remedy(("--add-up",))])
    assert str(pickle.loads(pickle.dumps(refusal))) == "a.csv: no.\nAdd these flags:\n  --add-up"
