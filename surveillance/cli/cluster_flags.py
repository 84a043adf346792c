"""The flags that `cluster`, `power` and `simulate epidemic` share. A test's own come from the registry."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import click

import surveillance

Command = Callable[..., None]
Schema = dict[str, Any]

FILE = click.Path(dir_okay=False, allow_dash=True)

_TYPES = {"integer": int, "number": float}

replicates_option = click.option("--replicates", type=int, help="Shuffles or simulations behind a p-value.")

_EPIDEMIC_OPTIONS = [
    click.option("--initial", type=int, help="Cases infected on the epidemic's first day.  [default: 1]"),
    click.option("--side", type=float, help="Place the cases in a square of this side."),
    click.option("--inner", type=float, help="The epidemic's square, as a share of that side.  [default: 0.25]"),
    click.option("--background", type=float, help="The share of unrelated cases.  [default: 0.25 in space, else 0]"),
    click.option(
        "--study-days", type=int, help="The days studied.  [default: 365 with a background, else the epidemic's]"
    ),
    click.option(
        "--factor",
        type=float,
        multiple=True,
        metavar="CHANCE",
        help="Add a risk factor with this chance; a third of it in the background. Repeatable.",
    ),
]


def epidemic_options(command: Command) -> Command:
    for option in reversed(_EPIDEMIC_OPTIONS):
        command = option(command)
    return command


def given(options: dict[str, Any]) -> dict[str, Any]:
    """The flags that were typed, so that the rest take the library's defaults."""
    return {name: value for name, value in options.items() if _was_typed(value)}


def _was_typed(value: object) -> bool:
    # A typed 0 equals False, so this goes by identity.
    return value is not None and value is not False and value != ()


class WithTestFlags(click.Command):
    """A command that also takes each cluster test's own flags, and lists the tests in its help.

    The registry is slow to import, so it is read only when this command is run or asked for its help.
    """

    def test_flags(self) -> list[click.Option]:
        return option_flags()

    def get_params(self, ctx: click.Context) -> list[click.Parameter]:
        declared = super().get_params(ctx)
        # In the help they stand just before --replicates.
        place = [each.name for each in declared].index("replicates")
        return [*declared[:place], *self.test_flags(), *declared[place:]]

    def format_help_text(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        super().format_help_text(ctx, formatter)
        with formatter.section("Methods"):
            formatter.write_dl([(method, test.help) for method, test in surveillance.cluster_tests().items()])


def option_flags() -> list[click.Option]:
    """One flag for each option of any test. Tests that share an option's name share its type."""
    schemas: dict[str, dict[str, Schema]] = defaultdict(dict)
    for method, test in surveillance.cluster_tests().items():
        for option, schema in test.option_schemas.items():
            schemas[option][method] = schema
    return [_flag(option, by_method) for option, by_method in schemas.items()]


def _flag(option: str, by_method: dict[str, Schema]) -> click.Option:
    names = ["--" + option.replace("_", "-")]
    schema = next(iter(by_method.values()))
    value = schema.get("anyOf", [schema])[0]  # of `int | None`, the int
    if value.get("type") == "boolean":
        return click.Option(names, is_flag=True, help=_help(by_method))
    is_repeatable = "items" in value
    value = value.get("items", value)
    return click.Option(
        names,
        type=click.Choice(value["enum"]) if "enum" in value else _TYPES.get(value.get("type"), str),
        multiple=is_repeatable,
        metavar=schema.get("metavar"),
        help=_help(by_method),
    )


def _help(by_method: dict[str, Schema]) -> str:
    """As in "jacquez, cuzick-edwards: neighbours to use.  [default: 3]"."""
    methods_by_meaning = defaultdict(list)
    for method, schema in by_method.items():
        meaning = schema.get("description", "")
        if schema.get("default"):
            meaning += f"  [default: {schema['default']}]"
        methods_by_meaning[meaning].append(method)
    return " ".join(f"{', '.join(methods)}: {meaning}" for meaning, methods in methods_by_meaning.items())
