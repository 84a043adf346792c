"""`alerts`, and `alert` for what a person does with one."""

from datetime import datetime

import click

from surveillance.cli.output import DATE, format_option, open_site, print_rows
from surveillance.core.messages import say

_alert_id = click.argument("alert_id", metavar="ID", type=int)
_by = click.option("--by", metavar="NAME", help="Who is doing this.  [default: your login name]")
_note = click.option("--note", metavar="TEXT", help="Words to keep with it. They are never mailed.")
# A terminal has no room for the other columns.
_AT_A_GLANCE = [
    "alert_id",
    "level",
    "status",
    "monitor",
    "condition",
    "area",
    "first_period",
    "last_period",
    "observed",
]


@click.command()
@click.option("--open", "only_open", is_flag=True, help="Leave out those that have ended.")
@format_option
@click.pass_context
def alerts(ctx: click.Context, only_open: bool, format: str) -> None:
    """List alerts, the open and strongest first."""
    rows = open_site(ctx).alerts(only_open=only_open)
    if format == "table":
        expected = rows[["expected"]].round(2)
        responses = rows[["acknowledged_by", "outcome", "muted_until"]].dropna(axis="columns", how="all")
        rows = rows[_AT_A_GLANCE].join(expected).join(responses)
    print_rows(rows, format)


@click.group()
def alert() -> None:
    """Acknowledge, annotate, close or mute an alert, or list its cases."""


@alert.command()
@_alert_id
@_note
@_by
@click.pass_context
def acknowledge(ctx: click.Context, alert_id: int, note: str | None, by: str | None) -> None:
    """Say that someone has it in hand."""
    open_site(ctx).respond(alert_id, "acknowledge", note=note, by=by)
    click.echo(say("Alert {alert_id} is acknowledged.", alert_id=alert_id))


@alert.command()
@_alert_id
@click.argument("text")
@_by
@click.pass_context
def note(ctx: click.Context, alert_id: int, text: str, by: str | None) -> None:
    """Add a note. Notes are never mailed."""
    open_site(ctx).respond(alert_id, "note", note=text, by=by)
    click.echo(say("The note is kept with alert {alert_id}.", alert_id=alert_id))


@alert.command()
@_alert_id
@click.option("--as", "outcome", type=click.Choice(["outbreak", "false-alarm"]), required=True, help="What it was.")
@click.option("--since", type=DATE, metavar="DATE", help="The outbreak's first day, if not the alert's.")
@click.option("--until", type=DATE, metavar="DATE", help="The outbreak's last day, if not the alert's.")
@_note
@_by
@click.pass_context
def close(
    ctx: click.Context,
    alert_id: int,
    outcome: str,
    since: datetime | None,
    until: datetime | None,
    note: str | None,
    by: str | None,
) -> None:
    """Close it. Later baselines leave an outbreak out."""
    open_site(ctx).respond(alert_id, outcome.replace("-", "_"), since=since, until=until, note=note, by=by)
    if outcome == "outbreak":
        click.echo(say("Alert {alert_id} is closed as an outbreak.", alert_id=alert_id))
    else:
        click.echo(say("Alert {alert_id} is closed as a false alarm.", alert_id=alert_id))


@alert.command()
@_alert_id
@click.option("--until", type=DATE, metavar="DATE", required=True, help="The last day muted.")
@_note
@_by
@click.pass_context
def mute(ctx: click.Context, alert_id: int, until: datetime, note: str | None, by: str | None) -> None:
    """Give its series no more than a line in bulletins, until a date."""
    open_site(ctx).respond(alert_id, "mute", until=until, note=note, by=by)
    click.echo(say("The series of alert {alert_id} is muted until {until}.", alert_id=alert_id, until=until.date()))


@alert.command()
@_alert_id
@_by
@click.pass_context
def unmute(ctx: click.Context, alert_id: int, by: str | None) -> None:
    """End a mute early."""
    open_site(ctx).respond(alert_id, "unmute", by=by)
    click.echo(say("The series of alert {alert_id} is no longer muted.", alert_id=alert_id))


@alert.command()
@_alert_id
@format_option
@click.pass_context
def history(ctx: click.Context, alert_id: int, format: str) -> None:
    """Show what happened to it, who did it, and when (UTC)."""
    print_rows(open_site(ctx).history(alert_id), format)


@alert.command()
@_alert_id
@format_option
@click.pass_context
def cases(ctx: click.Context, alert_id: int, format: str) -> None:
    """List the cases behind it. `cluster --alert ID` tests them."""
    print_rows(open_site(ctx).cases(alert_id), format)
