"""`power`: a cluster test's power and size on simulated epidemics."""

import logging
from itertools import product
from typing import Any

import click

from surveillance.cli.cluster_flags import EPIDEMIC_FLAGS, TEST_FLAGS, flags, given
from surveillance.cli.output import format_option, print_rows

log = logging.getLogger(__name__)


@click.command("power", short_help="Measure a cluster test's power and size by simulation.")
@click.argument("method")
@click.option("--cases", type=int, multiple=True, default=[100], help="Cases in a run. Repeatable.  [default: 100]")
@click.option(
    "--beta", type=float, multiple=True, default=[0.001], help="Infection rate. Repeatable.  [default: 0.001]"
)
@flags(EPIDEMIC_FLAGS)
@flags(TEST_FLAGS)
@click.option("--runs", type=click.IntRange(1), default=1000, show_default=True, help="Data sets for each measure.")
@click.option("--measure", type=click.Choice(["power", "size"]), help="Only this one.  [default: both]")
@click.option("--seed", type=click.IntRange(0), default=1, show_default=True)
@format_option
def command(
    method: str,
    cases: tuple[int, ...],
    beta: tuple[float, ...],
    runs: int,
    measure: str | None,
    seed: int,
    format: str,
    **options: Any,
) -> None:
    """Count the runs in which a test of `cluster` is significant (p < 0.05), doubtful (to 0.1) or neither.

    Power is the share that are significant when there is an epidemic. Size is the share when as
    many cases fall at random. A test in space gets a square of side 10, unless --side is given.
    """
    import pandas as pd

    from surveillance.clusters.simulation import power_study
    from surveillance.core.options import parse
    from surveillance.simulate.epidemic import Epidemic

    options = given(options)
    shape = {name: options.pop(name) for name in Epidemic.model_fields if name in options}
    epidemics = [parse(Epidemic, shape | {"cases": n, "beta": rate}, "power") for rate, n in product(beta, cases)]
    tables = []
    for epidemic in epidemics:
        log.info("Simulating %d cases at beta %g", epidemic.cases, epidemic.beta)
        tables.append(
            power_study(method, epidemic, runs, seed, (measure,) if measure else ("power", "size"), **options)
        )
    print_rows(pd.concat(tables, ignore_index=True), format)
