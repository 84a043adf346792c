"""`query`: read-only SQL."""

import click

from surveillance.cli.output import format_option, open_site, print_rows


@click.command("query")
@click.argument("sql")
@format_option
@click.pass_context
def command(ctx: click.Context, sql: str, format: str) -> None:
    """Run read-only SQL on the site's tables and views."""
    print_rows(open_site(ctx).query(sql), format)
