"""`backtest`: a monitor on the site's own past."""

from typing import Any

import click

from surveillance.cli.detect import key_values
from surveillance.cli.output import format_option, open_site, print_rows
from surveillance.core.messages import say


@click.command("backtest")
@click.argument("monitor")
@click.option("--years", type=int, default=3, show_default=True, metavar="N", help="Replay the last N years.")
@click.option("--outbreaks", type=int, default=400, show_default=True, metavar="N", help="Plant N outbreaks.")
@click.option("--seed", type=int, default=1, show_default=True, metavar="N", help="Decides where they are planted.")
@click.option("--method", "methods", multiple=True, help="Try this method instead of the monitor's. May be repeated.")
@click.option(
    "--option",
    "changes",
    multiple=True,
    callback=key_values,
    metavar="KEY=VALUE",
    help="Try another setting of the monitor: baseline=seasonal, budget=1, texas.alert=0.02.",
)
@format_option
@click.pass_context
def command(
    ctx: click.Context, /, monitor: str, methods: tuple[str, ...], changes: dict[str, Any], format: str, **trial: int
) -> None:
    """Replay a monitor over the site's past, with planted outbreaks.

    MONITOR is the name of a [[monitor]] in surveillance.toml. Prints each method's alerts a year and the outbreaks that
    it finds, and writes a page with charts. No signal or alert is stored, and no mail is sent.
    """
    if methods and "methods" in changes:
        raise click.UsageError("The methods are given twice.")
    if methods:
        changes["methods"] = methods
    rows = open_site(ctx).backtest(monitor, changes=changes, **trial)
    print_rows(rows, format)
    click.echo(say("Report: {path}", path=rows.attrs["report"]), err=True)
