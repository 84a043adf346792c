"""Keeping a site running: `schedule`, `status`, `test-mail`, `backup`, `restore` and `forget`."""

import logging
from pathlib import Path

import click

from surveillance.cli.output import format_option, print_rows
from surveillance.core.layout import Layout


def _layout(ctx: click.Context) -> Layout:
    return Layout(ctx.find_root().obj.absolute())


@click.command()
@click.pass_context
def schedule(ctx: click.Context) -> None:
    """Stay up and run each night.

    A night that was missed runs at once. A night that failed, and mail that is waiting, are tried again.
    """
    from surveillance.operations.schedule import serve

    for handler in logging.getLogger("surveillance").handlers:
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s", "%Y-%m-%dT%H:%M:%S%z"))
    serve(_layout(ctx))


@click.command()
@format_option
@click.pass_context
def status(ctx: click.Context, format: str) -> None:
    """Check nights, feeds and mail.

    Exits with 1 when something needs a person, so it can serve as a monitoring probe.
    """
    from surveillance.operations.status import check_site

    checks = check_site(_layout(ctx))
    print_rows(checks, format)
    ctx.exit(int((checks["state"] == "problem").any()))


@click.command("test-mail")
@click.option("--to", multiple=True, metavar="ADDRESS", help="Send it here, not to everyone in the settings.")
@click.pass_context
def test_mail(ctx: click.Context, to: tuple[str, ...]) -> None:
    """Send a test mail, and explain any failure."""
    from surveillance.mail.notices import send_test_mail
    from surveillance.settings import read_settings

    receipts = send_test_mail(read_settings(_layout(ctx).settings), list(to))
    for address, receipt in receipts.items():
        click.echo(f"{address}: {receipt.reason}", err=receipt.outcome != "sent")
    ctx.exit(int(any(receipt.outcome != "sent" for receipt in receipts.values())))


@click.command()
@click.argument("target", type=click.Path(path_type=Path), required=False)
@click.pass_context
def backup(ctx: click.Context, target: Path | None) -> None:
    """Save the database and the settings in one checked file.

    TARGET is a folder that exists, or a file whose name ends in .zip. The default is the site's .store/backups.
    """
    from surveillance.operations.backups import back_up

    click.echo(back_up(_layout(ctx), target))


@click.command()
@click.argument("file", type=click.Path(path_type=Path, exists=True, dir_okay=False))
@click.pass_context
def restore(ctx: click.Context, file: Path) -> None:
    """Put a backup in place, keeping what it replaces.

    The site's folder may be empty or absent, as on a new machine.
    """
    from surveillance.operations import backups

    click.echo(backups.restore(_layout(ctx), file))


@click.command()
@click.argument("person_ids", nargs=-1, metavar="[PERSON_ID]...")
@click.option("--case", "case_ids", multiple=True, metavar="CASE_ID", help="Forget this case.")
@click.option("--condition", metavar="NAME", help="The case's condition, where several have that case_id.")
@click.option("--notes", is_flag=True, help="Also erase the notes on alerts that mention the id.")
@click.option("--dry-run", is_flag=True, help="Say what would be erased, and change nothing.")
@click.pass_context
def forget(
    ctx: click.Context,
    person_ids: tuple[str, ...],
    case_ids: tuple[str, ...],
    condition: str | None,
    notes: bool,
    dry_run: bool,
) -> None:
    """Erase a person or a case, from the history too.

    This cannot be undone. It lists the backups and inbox files that may still hold the records.
    """
    from surveillance.operations import forgetting

    whom = forgetting.Whom(list(person_ids), list(case_ids), condition)
    click.echo(forgetting.forget(_layout(ctx), whom, notes=notes, dry_run=dry_run))
