"""`simulate epidemic`: a line list from the simple epidemic."""

from typing import Any

import click

import surveillance
from surveillance.cli.cluster_flags import FILE, epidemic_options, given
from surveillance.cli.output import DATE, print_rows
from surveillance.cli.reading import SHAPES_OF_COUNTS, reading_options


@click.command("epidemic", short_help="Print the line list of a simple epidemic.")
@click.option("--cases", type=int, help="All cases, the background included.  [default: 100]")
@click.option("--beta", type=float, help="Infections a day for each infected and susceptible pair.  [default: 0.001]")
@click.option("--fit", type=FILE, help="Take beta, and the number of cases, from this line list's dates.")
@epidemic_options
@click.option("--start", type=DATE, metavar="DATE", help="The first day studied.  [default: 2024-01-01]")
@click.option("--condition", default="simulated", show_default=True, help="The condition's name.")
@click.option("--seed", type=click.IntRange(0), default=1, show_default=True)
@reading_options(without=SHAPES_OF_COUNTS)
@click.option("--format", "format", type=click.Choice(["table", "csv", "json"]), default="csv", show_default=True)
def command(format: str, reading: dict[str, Any], **options: Any) -> None:
    """Print the line list of a simple epidemic: in time, or with --side in space and time."""
    print_rows(surveillance.simulate_epidemic(**given(options), **reading), format)
