"""The flags that say how to read a file, shared by every command that takes one."""

from collections.abc import Callable, Collection
from functools import wraps
from typing import Any

import click

from surveillance.core.messages import Message


def _pairs(_context: click.Context, flag: click.Parameter, given: tuple[str, ...]) -> dict[str, str] | None:
    pairs: dict[str, str] = {}
    for pair in given:
        field, equals, value = (part.strip() for part in pair.partition("="))
        if not equals or not field:
            refusal = Message("flag_not_a_pair", '"{pair}" should have the form {form}.', pair=pair, form=flag.metavar)
            raise click.BadParameter(str(refusal))
        if pairs.setdefault(field, value) != value:
            raise click.BadParameter(str(Message("flag_field_twice", "{field} is given twice.", field=field)))
    return pairs or None


_FLAGS: dict[str, dict[str, Any]] = {
    "--map": {
        "multiple": True,
        "callback": _pairs,
        "metavar": "FIELD=COLUMN",
        "help": "Read a field from this column.",
    },
    "--set": {
        "multiple": True,
        "callback": _pairs,
        "metavar": "FIELD=VALUE",
        "help": "Give a field one value in every row.",
    },
    "--compute": {
        "multiple": True,
        "callback": _pairs,
        "metavar": "FIELD=SQL",
        "help": "Make a field by an expression on the file's columns, which are text.",
    },
    "--where": {"multiple": True, "metavar": "TEST", "help": "Keep only these rows: status=confirmed, age>=65."},
    "--unless": {"multiple": True, "metavar": "TEST", "help": "Drop these rows."},
    "--day-first/--month-first": {"help": "How to read 03/04/2024, where the file does not prove it."},
    "--decimal": {
        "type": click.Choice(["point", "comma"]),
        "help": "The decimal mark, where the file does not prove it.",
    },
    "--encoding": {"metavar": "NAME", "help": "The text's encoding, if not UTF-8, UTF-16 or cp1252."},
    "--sheet": {"metavar": "NAME", "help": "The sheet of a workbook, or the table of an Access file."},
    "--header-row": {"type": click.IntRange(min=1), "metavar": "N", "help": "The row that holds the header."},
    "--local-time": {"is_flag": True, "help": "Date times with a zone in the site's zone, not as written."},
    "--absent-is-zero": {"is_flag": True, "help": "In counts, a blank or absent period is 0, not unknown."},
    "--across": {
        "type": click.Choice(["area", "period", "condition", "sex", "age_group"]),
        "help": "What the columns of a wide table of counts are.",
    },
    "--cumulative/--not-cumulative": {"help": "Whether the counts are running totals."},
    "--total": {
        "multiple": True,
        "metavar": "COLUMN=VALUE",
        "help": "In counts, this value stands for the sum of the others.",
    },
    "--stratum": {
        "multiple": True,
        "metavar": "COLUMN",
        "help": "This column tells rows of counts apart, and they add up.",
    },
    "--add-up": {"is_flag": True, "help": "Rows of counts that share a key add up."},
}

SHAPES_OF_COUNTS = ("--across", "--cumulative/--not-cumulative", "--total", "--stratum", "--add-up")

Command = Callable[..., None]


def reading_options(*, without: Collection[str] = ()) -> Callable[[Command], Command]:
    """Add the flags. The command gets those that were given in one argument, the dict `reading`."""
    flags = {flag: details for flag, details in _FLAGS.items() if flag not in without}
    names = [flag.removeprefix("--").partition("/")[0].replace("-", "_") for flag in flags]

    def add_flags(command: Command) -> Command:
        @wraps(command)
        def gathered(*arguments: Any, **options: Any) -> None:
            values = {name: options.pop(name) for name in names}
            given = {name: value for name, value in values.items() if value not in (None, ())}
            command(*arguments, reading=given, **options)

        for flag, details in reversed(flags.items()):
            click.option(flag, default=() if details.get("multiple") else None, **details)(gathered)
        return gathered

    return add_flags
