"""`demo` and `init`: making a site."""

from itertools import count
from pathlib import Path

import click

from surveillance.core.messages import say

_FOLDER = click.Path(file_okay=False, path_type=Path)


@click.command()
@click.argument("folder", metavar="[DIR]", type=_FOLDER, required=False)
@click.pass_context
def demo(ctx: click.Context, folder: Path | None) -> None:
    """Build a site of simulated records, and run a night.

    It goes in DIR, or in a new folder named demo. No mail is sent.
    """
    from surveillance.site import Site

    root = ctx.find_root()
    if folder:
        root.obj = folder
    elif root.obj == Path():  # no --site either
        root.obj = _unused_folder()
    built = Site.demo(root.obj)
    click.echo(built)
    for problem in built.night.problems:
        click.echo(problem, err=True)
    if built.night.problems:
        ctx.exit(1)


def _unused_folder() -> Path:
    folder = Path("demo")
    numbers = count(2)
    while folder.exists():
        folder = Path(f"demo-{next(numbers)}")
    return folder


@click.command()
@click.argument("folder", metavar="DIR", type=_FOLDER)
@click.pass_context
def init(ctx: click.Context, folder: Path) -> None:
    """Make an empty site."""
    from surveillance.site import Site

    ctx.find_root().obj = folder
    site = Site.create(folder)
    click.echo(
        say("Made a site in {path}. Next: load some records, and add a monitor to surveillance.toml.", path=site.path)
    )
