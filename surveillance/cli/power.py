"""`power`: a cluster test's power and size on simulated epidemics, or a relapse study's on simulated cohorts."""

from typing import Any

import click

import surveillance
from surveillance.cli.cluster_flags import WithTestFlags, epidemic_options, given, option_flags, replicates_option
from surveillance.cli.cohort_flags import design_options
from surveillance.cli.output import format_option, print_rows


@click.command("cohort")
@click.option(
    "--persons", type=int, multiple=True, help="Persons in all; half are exposed. Repeatable.  [default: 2000]"
)
@design_options
@click.option("--confidence", type=float, help="The level of every interval.  [default: 0.95]")
@click.option("--runs", type=click.IntRange(1), default=1000, show_default=True, help="Cohorts of each size.")
@click.option("--measure", multiple=True, help="Only this indicator, such as rate_ratio. Repeatable.  [default: all]")
@click.option("--seed", type=click.IntRange(0), default=1, show_default=True)
@format_option
def cohort(format: str, **options: Any) -> None:
    """Simulate many cohorts, and print each relapse indicator's bias, coverage and power, by order.

    Coverage is the share of intervals that hold the truth. Power is the share of cohorts in which
    the arms differ significantly. Repeat --persons to find the size that a study needs.
    """
    print_rows(surveillance.power("cohort", **given(options)), format)


class _Power(WithTestFlags):
    def test_flags(self) -> list[click.Option]:
        # Controls are simulated too.
        return [flag for flag in option_flags() if flag.name != "control"]

    def make_context(
        self, info_name: str | None, args: list[str], parent: click.Context | None = None, **extra: Any
    ) -> click.Context:
        """A cohort shares next to no flags with an epidemic, so that method is a command of its own."""
        if "cohort" not in args:
            return super().make_context(info_name, args, parent, **extra)
        args.remove("cohort")
        return cohort.make_context(f"{info_name} cohort", args, parent, **extra)


@click.command("power", cls=_Power, short_help="Measure the power of a cluster test or a relapse study.")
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

    To plan a relapse study, see `power cohort --help`.
    """
    print_rows(surveillance.power(method, **given(options)), format)
