"""`run` and `replay`."""

from datetime import datetime

import click

from surveillance.cli.output import DATE, format_option, open_site, print_rows
from surveillance.core.messages import say


@click.command()
@click.option(
    "--as-of", type=DATE, metavar="DATE", help="Assess what had been reported by this date.  [default: today]"
)
@click.option("--no-email", is_flag=True, help="Save the mail, but send nothing.")
@click.option("--resend", is_flag=True, help="Mail the bulletin even if nothing has changed.")
@click.pass_context
def run(ctx: click.Context, as_of: datetime | None, no_email: bool, resend: bool) -> None:
    """Run one night: inbox, monitors, studies, bulletin, mail.

    A date before the latest run's is a rehearsal: it loads the inbox and stores its signals and page, but sends nothing
    and leaves alerts alone. Exits with 1 if any part failed, or 2 if a setting is wrong, though the rest went on.
    """
    night = open_site(ctx).run(as_of, email=not no_email, resend=resend)
    for problem in (*night.problems, *night.mail_problems):
        click.echo(problem, err=True)
    values = {"run_id": night.run_id, "as_of": night.as_of, "headline": night.headline}
    if night.rehearsal:
        click.echo(say("Rehearsal {run_id}, as of {as_of}: {headline}.", **values))
    else:
        click.echo(say("Run {run_id}, as of {as_of}: {headline}.", **values))
    click.echo(say("Bulletin: {file}", file=night.bulletin))
    ctx.exit(night.exit_status)


@click.command()
@click.argument("run_id", metavar="RUN", type=int)
@format_option
@click.pass_context
def replay(ctx: click.Context, run_id: int, format: str) -> None:
    """Work out a past run's signals again.

    It uses the records and settings as they then stood, and fails unless the signals come out the same.
    """
    signals = open_site(ctx).replay(run_id)
    print_rows(signals, format)
    verdict = say("These {count:whole} signals are exactly those of run {run_id}.", count=len(signals), run_id=run_id)
    click.echo(verdict, err=True)
