"""`relapse`: a study's indicators and report."""

import click

from surveillance.cli.output import format_option, open_site, print_rows


@click.command("relapse")
@click.argument("study")
@format_option
@click.pass_context
def command(ctx: click.Context, study: str, format: str) -> None:
    """Print a study's relapse indicators, and write its report.

    STUDY is the name of a [[study]] in surveillance.toml.
    """
    from surveillance.layout import Layout

    site = open_site(ctx)
    print_rows(site.relapse(study), format)
    click.echo(f"Report: {Layout(site.path).report(study) / 'index.html'}", err=True)
