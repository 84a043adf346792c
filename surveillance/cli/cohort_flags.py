"""The flags that `simulate cohort` and `power cohort` share: a cohort's design."""

from collections.abc import Callable

import click

Command = Callable[..., None]


def _listed(_ctx: click.Context, _flag: click.Parameter, typed: str | None) -> list[str] | None:
    return None if typed is None else typed.split(",")


_DESIGN_OPTIONS = [
    click.option(
        "--exposed",
        metavar="P,P,...",
        callback=_listed,
        help="The chance of each relapse in turn.  [default: 0.6,0.6,0.6,0.6]",
    ),
    click.option(
        "--unexposed", metavar="P,P,...", callback=_listed, help="The same, unexposed.  [default: 0.3,0.3,0.3,0.3]"
    ),
    click.option("--gap", type=(float, float), metavar="MEAN SD", help="Days until a relapse.  [default: 60 15]"),
    click.option("--length", type=(float, float), metavar="MEAN SD", help="Days that it lasts.  [default: 60 15]"),
    click.option("--days", type=int, help="Days of follow-up.  [default: 1095]"),
    click.option("--frailty", type=float, help="The variance of persons' proneness to relapse.  [default: 0]"),
    click.option("--fixed-counts", is_flag=True, help="Exactly the stated share relapses, rather than each by chance."),
]


def design_options(command: Command) -> Command:
    for option in reversed(_DESIGN_OPTIONS):
        command = option(command)
    return command
