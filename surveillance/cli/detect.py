"""`surveillance detect`: one detector on a file of counts."""

import re
from typing import Any

import click

import surveillance
from surveillance.cli.output import format_option, print_rows
from surveillance.cli.reading import reading_options


def key_values(_context: click.Context, _flag: click.Parameter, given: tuple[str, ...]) -> dict[str, Any]:
    """KEY=VALUE pairs, where seasonal.years=4 is a setting in a table."""
    options: dict[str, Any] = {}
    for pair in given:
        path, equals, value = (part.strip() for part in pair.partition("="))
        table, dot, key = path.rpartition(".")
        if not equals or not key:
            raise click.BadParameter(f'"{pair}" should have the form KEY=VALUE.')
        home = options.setdefault(table, {}) if dot else options
        if not isinstance(home, dict) or home.setdefault(key, value) != value:
            raise click.BadParameter(f"{path} is given twice.")
    return options


class _WithMethods(click.Command):
    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """The registries' lists, which end the function's own help. They are slow to import, so this is done last."""
        for paragraph in (surveillance.detect.__doc__ or "").split("\n\n")[-2:]:
            formatter.write_paragraph()
            formatter.write(f"{paragraph}\n")


@click.command("detect", cls=_WithMethods)
@click.argument("method")
@click.argument("file", required=False)
@click.option("--expected", type=float, metavar="E", help="The expected count of every period.")
@click.option("--last", type=click.IntRange(min=1), metavar="N", help="Assess only the last N periods.")
@click.option(
    "--option",
    "options",
    multiple=True,
    callback=key_values,
    metavar="KEY=VALUE",
    help="A setting of the method, or of its baseline: alpha=0.01, baseline=trailing, trailing.periods=8.",
)
@click.option("--counts", metavar="LIST", help='Counts typed in place of a file, as "1,3,,4". A blank is unknown.')
@click.option("--start", metavar="DATE", help="The first day of the typed counts.")
@click.option(
    "--period",
    type=click.Choice(["day", "week", "4-weeks", "month", "year"]),
    help="What each count covers, where no dates tell.",
)
@click.option("--week", type=click.Choice(["iso", "mmwr"]), help="How a file's weeks are numbered.  [default: iso]")
@reading_options()
@format_option
def command(
    method: str, file: str | None, counts: str | None, options: dict[str, Any], format: str, **flags: Any
) -> None:
    """Run a detector on a file of counts, with no site.

    METHOD is one of those below. FILE has period_start and observed, and may have area and expected; - is standard
    input. With no expected counts, a baseline is estimated from the file.
    """
    if (file is None) == (counts is None):
        raise click.UsageError("Give either a FILE or --counts.")
    flags |= flags.pop("reading")
    clashes = options.keys() & {"method", "counts", *flags}
    if clashes:
        raise click.UsageError(f"{min(clashes)} is not for --option. See --help for its own flag.")
    source = _typed(counts) if file is None else file
    print_rows(surveillance.detect(method, source, **flags, **options), format)


def _typed(counts: str | None) -> list[str]:
    """Counts between commas, semicolons or spaces. Nothing between two commas is a blank."""
    if not counts:
        return []
    return re.split(r"\s*[,;]\s*|\s+", counts.strip().rstrip(",;").strip())
