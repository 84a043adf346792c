"""`relapse`: a study's indicators and report."""

import click

from surveillance.cli.output import format_option, open_site, print_rows
from surveillance.core.messages import say


@click.command("relapse")
@click.argument("study")
@format_option
@click.pass_context
def command(ctx: click.Context, study: str, format: str) -> None:
    """Print a study's relapse indicators, and write its report.

    STUDY is the name of a [[study]] in surveillance.toml.
    """
    indicators = open_site(ctx).relapse(study)
    print_rows(indicators, format)
    click.echo(indicators.attrs["headline"], err=True)
    click.echo(say("Report: {path}", path=indicators.attrs["report"]), err=True)
