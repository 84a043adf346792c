"""`simulate`: the simulators, under one command."""

import click

from surveillance.cli import simulate_cohort, simulate_epidemic


@click.group("simulate", commands={"cohort": simulate_cohort.command, "epidemic": simulate_epidemic.command})
def command() -> None:
    """Write simulated records."""
