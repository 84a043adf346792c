"""`relapse`: a study's indicators and report."""

import click

from surveillance.cli.output import format_option, print_rows


@click.command("relapse")
@click.argument("study")
@format_option
@click.pass_context
def command(ctx: click.Context, study: str, format: str) -> None:
    """Print a study's relapse indicators, and write its report.

    STUDY is the name of a [[study]] in surveillance.toml.
    """
    from surveillance.core.layout import Layout
    from surveillance.relapse import refresh_study
    from surveillance.settings import read_settings

    layout = Layout(ctx.find_root().obj)
    result, report = refresh_study(layout, read_settings(layout.settings), study)
    print_rows(result.indicators, format)
    click.echo(f"{result.headline}\nReport: {report}", err=True)
