"""`demo` and `init`: making a site."""

from itertools import count
from pathlib import Path

import click

_FOLDER = click.Path(file_okay=False, path_type=Path)


@click.command()
@click.argument("folder", metavar="[DIR]", type=_FOLDER, required=False)
@click.pass_context
def demo(ctx: click.Context, folder: Path | None) -> None:
    """Build a site of simulated records, and run a night.

    It goes in DIR, or in a new folder named demo. No mail is sent.
    """
    from surveillance.operations.demo import build_demo

    if folder is None:
        unused = (Path("demo" if number == 1 else f"demo-{number}") for number in count(1))
        folder = ctx.obj if ctx.obj != Path() else next(path for path in unused if not path.exists())
    night, report = build_demo(folder.absolute())
    click.echo(f"As of {night.as_of}: {night.headline}.\nBulletin: {night.bulletin}\nReport:   {report}")
    for problem in night.problems:
        click.echo(problem, err=True)
    ctx.exit(1 if night.problems else 0)


@click.command()
@click.argument("folder", metavar="DIR", type=_FOLDER)
def init(folder: Path) -> None:
    """Make an empty site."""
    from surveillance.site import Site

    site = Site.create(folder)
    click.echo(f"Made a site in {site.path}. Next: load some records, and add a monitor to surveillance.toml.")
