"""`simulate cohort`: persons, episodes and exposures with relapses of a known pattern."""

from pathlib import Path
from typing import Any

import click

from surveillance.cli.cohort_flags import design_options
from surveillance.cli.output import DATE
from surveillance.core.errors import InputError
from surveillance.core.messages import Message, say_count


@click.command("cohort")
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option("--persons", type=int, help="Persons in all; half are exposed.  [default: 2000]")
@design_options
@click.option("--start", type=DATE, metavar="DATE", help="The first entry.  [default: 2020-01-01]")
@click.option("--enrolment-days", type=int, help="Spread entries over this many days more.  [default: 0]")
@click.option("--condition", help="The condition's name.  [default: exacerbation]")
@click.option("--exposure", help="The exposure's name.  [default: smoking]")
@click.option("--seed", type=click.IntRange(min=0), default=1, show_default=True)
def command(folder: Path, **flags: Any) -> None:
    """Write persons.csv, episodes.csv and exposures.csv to FOLDER, ready for `load`."""
    from surveillance import simulate_cohort
    from surveillance.core.files import write_atomically
    from surveillance.text.tables import as_csv

    given = {name: value for name, value in flags.items() if value is not None}
    records = simulate_cohort(**given)

    files = {folder / f"{kind}.csv": rows for kind, rows in records._asdict().items()}
    for path in files:
        if path.exists():
            raise InputError(
                Message(
                    "cohort_file_exists", "{path} already exists. Name another folder. Nothing was written.", path=path
                )
            )
    for path, rows in files.items():
        write_atomically(path, as_csv(rows))
        click.echo(say_count("{path}: {count:whole} row", "{path}: {count:whole} rows", len(rows), path=path))
