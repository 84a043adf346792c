"""The files under sql/, and how values get into them.

Job files are Jinja templates. `{{ value }}` is always a quoted literal, so users' text stays text;
`{{ column | name }}` is a quoted identifier, and `{{ fragment | sql }}` is SQL that the program wrote.
"""

import math
import re
from dataclasses import dataclass
from datetime import date, datetime
from functools import cache
from graphlib import TopologicalSorter
from itertools import takewhile
from pathlib import PurePath
from typing import Any

import numpy as np
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from surveillance.layout import SQL


class _Sql(str):
    """Text that is already SQL."""


def identifier(name: str) -> str:
    return _Sql('"' + name.replace('"', '""') + '"')


def literal(value: Any) -> str:
    match value:
        case _Sql():
            return value
        case np.generic():
            return literal(value.item())
        case None:
            return "NULL"
        case bool():
            return str(value).lower()
        case int():
            return str(value) if value >= 0 else f"({value})"
        case float():
            return "NULL::DOUBLE" if math.isnan(value) else f"'{value!r}'::DOUBLE"
        case datetime():
            return f"TIMESTAMP '{value.isoformat(sep=' ')}'"
        case date():
            return f"DATE '{value.isoformat()}'"
        case str() | PurePath():
            return "'" + str(value).replace("'", "''").replace("\0", "\ufffd") + "'"
        case list() | tuple():
            return "[" + ", ".join(map(literal, value)) + "]"
    raise TypeError(f"{value!r} has no SQL literal")


_templates = Environment(
    loader=FileSystemLoader(SQL), undefined=StrictUndefined, finalize=literal, trim_blocks=True, lstrip_blocks=True
)
_templates.filters.update(name=identifier, sql=_Sql)


def statement(path: str, /, **values: Any) -> str:
    """The SQL in sql/`path`.sql, with the values filled in."""
    return _templates.get_template(f"{path}.sql").render(values)


@dataclass(frozen=True)
class View:
    name: str
    select: str

    @property
    def comment(self) -> str:
        heading = takewhile(lambda line: line.startswith("--"), self.select.splitlines())
        return " ".join(line.removeprefix("--").strip() for line in heading)


@cache
def views() -> tuple[View, ...]:
    """Every view, each after those that it reads."""
    selects = {file.stem: file.read_text(encoding="utf-8") for file in sorted((SQL / "views").glob("*.sql"))}
    reads = {
        name: sorted(set(re.findall(r"(?:FROM|JOIN)\s+(\w+)", select)) & selects.keys() - {name})
        for name, select in selects.items()
    }
    return tuple(View(name, selects[name]) for name in TopologicalSorter(reads).static_order())


@cache
def macros() -> tuple[str, ...]:
    return tuple(file.read_text(encoding="utf-8") for file in sorted((SQL / "macros").glob("*.sql")))
