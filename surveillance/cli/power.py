"""`power`: a cluster test's power and size on simulated epidemics."""

from typing import Any

import click

import surveillance
from surveillance.cli.cluster_flags import WithTestFlags, epidemic_options, given, option_flags, replicates_option
from surveillance.cli.output import format_option, print_rows


class _WithSimulatedControls(WithTestFlags):
    def test_flags(self) -> list[click.Option]:
        return [flag for flag in option_flags() if flag.name != "control"]


@click.command("power", cls=_WithSimulatedControls, short_help="Measure a cluster test's power and size by simulation.")
@click.argument("method")
@click.option("--cases", type=int, multiple=True, default=[100], help="Cases in a run. Repeatable.  [default: 100]")
@click.option(
    "--beta", type=float, multiple=True, default=[0.001], help="Infection rate. Repeatable.  [default: 0.001]"
)
@epidemic_options
@replicates_option
@click.option("--runs", type=click.IntRange(1), default=1000, show_default=True, help="Data sets for each measure.")
@click.option("--measure", type=click.Choice(["power", "size"]), help="Only this one.  [default: both]")
@click.option("--seed", type=click.IntRange(0), default=1, show_default=True)
@format_option
def command(method: str, format: str, **options: Any) -> None:
    """Count the runs in which a test of `cluster` is significant (p < 0.05), doubtful (to 0.1) or neither.

    Power is the share that are significant when there is an epidemic. Size is the share when as
    many cases fall at random. A test in space gets a square of side 10, unless --side is given.
    """
    print_rows(surveillance.power(method, **given(options)), format)
