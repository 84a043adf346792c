"""`cluster`: a cluster test on a file, or on the site's cases."""

import logging
from pathlib import Path
from typing import Any

import click

from surveillance.cli.cluster_flags import FILE, TEST_FLAGS, flags, given
from surveillance.cli.output import DATE, format_option, open_site, print_rows
from surveillance.cli.reading import reading_options

log = logging.getLogger(__name__)


@click.command("cluster", short_help="Test whether cases cluster, and find where and when.")
@click.argument("method")
@click.argument("file", type=FILE, required=False)
@click.option("--condition", help="Test this condition; without FILE, the site's records of it.")
@click.option("--alert", type=int, metavar="ID", help="Test the site's cases behind this alert.")
@click.option("--where", multiple=True, metavar="COLUMN=VALUE", help="Keep these rows; also !=, <, <=, >, >=.")
@click.option("--start", type=DATE, metavar="DATE", help="The first day studied.  [default: the first case's]")
@click.option("--end", type=DATE, metavar="DATE", help="The last day studied.  [default: the last case's]")
@flags(TEST_FLAGS)
@click.option("--max-clusters", type=int, help="kulldorff: how many clusters to list.  [default: 10]")
@click.option("--control", metavar="COLUMN=VALUE", help="cuzick-edwards: these rows are the controls.")
@click.option("--controls", type=FILE, help="cuzick-edwards: a file of controls.")
@click.option("--areas", type=FILE, help="Areas' centres, for rows without coordinates.")
@click.option("--neighbours", type=FILE, help="grimson, moran: the areas that share a border.")
@click.option("--populations", type=FILE, help="scan, grimson, moran: expect cases in proportion to these.")
@click.option("--factor", multiple=True, metavar="COLUMN[=VALUE]", help="A risk factor. Repeat it, in order.")
@click.option("--first", type=int, multiple=True, metavar="N", help="Also test the earliest N cases at each step.")
@click.option("--by-group", is_flag=True, help="Also test the cases that lack each factor.")
@click.option("--seed", type=int, help="The seed of the shuffles.  [default: 1]")
@click.option(
    "--report", type=click.Path(path_type=Path, dir_okay=False), help="Write a page with charts to this file."
)
@reading_options
@format_option
@click.pass_context
def command(
    ctx: click.Context, /, method: str, file: str | None, format: str, reading: dict[str, Any], **options: Any
) -> None:
    """Test whether cases cluster, and find where and when.

    FILE is a line list or a file of counts. Without it, give --condition or --alert. METHOD is:

    \b
      scan            in time: the window with the most cases
      grimson         in time, space or both: do busy cells touch?
      knox            are cases that are close in space close in time?
      kulldorff       where and when is the cluster?
      mantel          as knox, over all distances
      jacquez         as knox, by nearest neighbours
      cuzick-edwards  in space, against controls
      moran           do neighbouring cells have similar counts?
    """
    options = given(options)
    if file is None and not {"condition", "alert"} & set(options):
        raise click.UsageError("Give a FILE, or --condition or --alert for the site's cases.")
    if file is not None and "alert" in options:
        raise click.UsageError("--alert tests the site's cases. Leave FILE out.")
    if file is None and reading:
        raise click.UsageError(f"--{next(iter(reading)).replace('_', '-')} says how to read a FILE, and none is given.")

    import pandas as pd

    from surveillance.clusters import cluster
    from surveillance.clusters.report.text import result_as_text, single_figures
    from surveillance.text.tables import as_json

    result = open_site(ctx).cluster(method, **options) if file is None else cluster(method, file, **options, **reading)
    if format == "csv":
        print_rows(result.factors if len(result.factors) else pd.DataFrame([single_figures(result.as_dict())]), format)
    else:
        click.echo((as_json if format == "json" else result_as_text)(result.as_dict()), nl=False)
    if "report" in options:
        log.info("Report: %s", options["report"])
