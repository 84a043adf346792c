"""The views and macros under sql/, which analysts and the program both read."""

import re
from dataclasses import dataclass
from functools import cache
from graphlib import TopologicalSorter
from itertools import takewhile

from surveillance.core.layout import SQL


@dataclass(frozen=True)
class View:
    name: str
    select: str

    @property
    def comment(self) -> str:
        heading = takewhile(lambda line: line.startswith("--"), self.select.splitlines())
        return " ".join(line.removeprefix("--").strip() for line in heading)

    @property
    def reads(self) -> list[str]:
        """The tables and views that it names. So a view joins by JOIN, and never by a comma."""
        code = re.sub(r"--.*", "", self.select)
        named = re.findall(r"(?:FROM|JOIN)\s+(\w+)", code)
        return sorted(set(named) - {self.name})


@cache
def views() -> tuple[View, ...]:
    """Every view, each after those that it reads."""
    files = sorted((SQL / "views").glob("*.sql"))
    by_name = {file.stem: View(file.stem, file.read_text(encoding="utf-8")) for file in files}
    order = TopologicalSorter({name: view.reads for name, view in by_name.items()}).static_order()
    return tuple(by_name[name] for name in order if name in by_name)


@cache
def macros() -> tuple[str, ...]:
    return tuple(file.read_text(encoding="utf-8") for file in sorted((SQL / "macros").glob("*.sql")))
