"""The flags that `cluster`, `power` and `simulate epidemic` share."""

from collections.abc import Callable
from typing import Any

import click

Command = Callable[..., None]

FILE = click.Path(dir_okay=False, allow_dash=True)

TEST_FLAGS: dict[str, dict[str, Any]] = {
    "--window": {
        "type": int,
        "multiple": True,
        "help": "scan: the window, in days or the counts' periods. Repeatable.",
    },
    "--step": {"type": int, "help": "scan: how far the window moves each time.  [default: 1]"},
    "--space": {"type": float, "help": "knox: the critical distance; km for longitude and latitude."},
    "--days": {"type": int, "help": "knox: the critical time. grimson, moran: the days in a cell.  [cell: 7]"},
    "--over": {"type": click.Choice(["time", "space", "both"]), "help": "grimson, moran: what the cells divide."},
    "--grid": {"type": float, "metavar": "SIDE", "help": "grimson, moran: cells are squares of about this side."},
    "--mark": {
        "type": click.Choice(["above", "significant"]),
        "help": "grimson: mark cells above their expected count, or significantly above.  [default: above]",
    },
    "--threshold": {"type": float, "help": "grimson: mark cells with more cases than this."},
    "--nearest": {"type": int, "metavar": "K", "help": "jacquez, cuzick-edwards: neighbours to use.  [default: 3]"},
    "--max-radius": {"type": float, "help": "kulldorff: the widest circle; km for longitude and latitude."},
    "--max-days": {"type": int, "help": "kulldorff: the longest cluster."},
    "--prospective": {"is_flag": True, "help": "kulldorff: only clusters that last to the final day."},
    "--replicates": {"type": int, "help": "Shuffles or simulations behind a p-value."},
}

EPIDEMIC_FLAGS: dict[str, dict[str, Any]] = {
    "--initial": {"type": int, "help": "Cases infected on the epidemic's first day.  [default: 1]"},
    "--side": {"type": float, "help": "Place the cases in a square of this side."},
    "--inner": {"type": float, "help": "The epidemic's square, as a share of that side.  [default: 0.25]"},
    "--background": {"type": float, "help": "The share of unrelated cases.  [default: 0.25 in space, else 0]"},
    "--study-days": {"type": int, "help": "The days studied.  [default: 365 with a background, else the epidemic's]"},
    "--factor": {
        "type": float,
        "multiple": True,
        "metavar": "CHANCE",
        "help": "Add a risk factor with this chance; a third of it in the background. Repeatable.",
    },
}


def flags(table: dict[str, dict[str, Any]]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for flag, details in reversed(table.items()):
            click.option(flag, **details)(command)
        return command

    return decorate


def given(options: dict[str, Any]) -> dict[str, Any]:
    """The flags that were typed, so that the rest take the library's defaults."""
    return {name: value for name, value in options.items() if value is not None and value is not False and value != ()}
