"""`simulate epidemic`: a line list from the simple epidemic."""

import logging
from typing import Any

import click

from surveillance.cli.cluster_flags import EPIDEMIC_FLAGS, FILE, flags, given
from surveillance.cli.output import DATE, print_rows
from surveillance.cli.reading import reading_options

log = logging.getLogger(__name__)


@click.command("epidemic", short_help="Print the line list of a simple epidemic.")
@click.option("--cases", type=int, help="All cases, the background included.  [default: 100]")
@click.option("--beta", type=float, help="Infections a day for each infected and susceptible pair.  [default: 0.001]")
@click.option("--fit", type=FILE, help="Take beta, and the number of cases, from this line list's dates.")
@flags(EPIDEMIC_FLAGS)
@click.option("--start", type=DATE, metavar="DATE", help="The first day studied.  [default: 2024-01-01]")
@click.option("--condition", default="simulated", show_default=True, help="The condition's name.")
@click.option("--seed", type=click.IntRange(0), default=1, show_default=True)
@reading_options
@click.option("--format", "format", type=click.Choice(["table", "csv", "json"]), default="csv", show_default=True)
def command(fit: str | None, condition: str, seed: int, format: str, reading: dict[str, Any], **options: Any) -> None:
    """Print the line list of a simple epidemic: in time, or with --side in space and time."""
    import numpy as np

    from surveillance.core.options import parse
    from surveillance.simulate.epidemic import Epidemic, fit_beta, simulate_epidemic

    options = given(options)
    if fit:
        from surveillance.intake import Reading, read_records

        if "beta" in options:
            raise click.UsageError("Give --beta or --fit, not both.")
        onsets = read_records(fit, "cases", parse(Reading, reading, "the options"))["onset_date"].to_numpy()
        options = {"cases": onsets.size, "beta": fit_beta(onsets, max(1, options.get("initial", 1)))} | options
        log.info("Fitted beta = %.4g to %d cases.", options["beta"], onsets.size)
    cases = simulate_epidemic(parse(Epidemic, options, "simulate epidemic"), np.random.default_rng(seed)).cases
    cases.insert(1, "condition", condition)
    print_rows(cases, format)
