"""The flags that say how to read a file, shared by every command that takes one."""

from collections.abc import Callable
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
    "--day-first/--month-first": {"help": "How to read 03/04/2024, where the file does not prove it."},
    "--decimal": {
        "type": click.Choice(["point", "comma"]),
        "help": "The decimal mark, where the file does not prove it.",
    },
    "--encoding": {"metavar": "NAME", "help": "The text's encoding, if not UTF-8, UTF-16 or cp1252."},
    "--sheet": {"metavar": "NAME", "help": "The sheet of a workbook, or the table of an Access file."},
    "--absent-is-zero": {"is_flag": True, "help": "In counts, a blank or absent period is 0, not unknown."},
}


def reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the flags. The command gets those that were given in one argument, the dict `reading`."""
    names = [flag.removeprefix("--").partition("/")[0].replace("-", "_") for flag in _FLAGS]

    @wraps(command)
    def gathered(*arguments: Any, **options: Any) -> None:
        flags = {name: options.pop(name) for name in names}
        command(*arguments, reading={name: value for name, value in flags.items() if value is not None}, **options)

    for flag, details in reversed(_FLAGS.items()):
        click.option(flag, default=() if details.get("multiple") else None, **details)(gathered)
    return gathered
