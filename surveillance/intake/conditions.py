"""A condition has one spelling on a site: the first that it saw."""

from dataclasses import dataclass, field
from difflib import get_close_matches

import pyarrow as pa

from surveillance.core.messages import Message, verbatim
from surveillance.intake import missing
from surveillance.intake.refusal import quoted
from surveillance.intake.workspace import Workspace
from surveillance.store import Relation, Store, Table

_MOST_SHOWN = 5
_MOST_COMPARED = 100


@dataclass(frozen=True)
class _Spelling:
    spelt: str  # as the file has it
    tidied: str
    key: str  # what all the spellings of its condition share


@dataclass(frozen=True)
class _Condition:
    key: str
    condition: str


@dataclass(frozen=True)
class FileConditions:
    spellings: Table  # spelt, key, and the condition that stands for them
    new: list[str]  # those that the site lacks
    remarks: list[Message]


@dataclass
class KnownConditions:
    """The site's conditions, and those that the files of this load have brought so far. Each is under its key."""

    stored: dict[str, str] = field(default_factory=dict)
    brought: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of_site(cls, store: Store) -> "KnownConditions":
        rows = store.select("intake/merge/site_conditions", conditions=store.table("conditions")).rows(_Condition)
        return cls({row.key: row.condition for row in rows})

    def spell(self, workspace: Workspace, cells: Relation) -> FileConditions:
        """Give each of a file's spellings its condition."""
        found = workspace.store.select("intake/convert/condition_spellings", cells=cells, missing=missing.IN_LABELS)
        spellings = found.rows(_Spelling)
        for spelling in spellings:
            if spelling.key not in self.stored:
                self.brought.setdefault(spelling.key, spelling.tidied)

        known = self.stored | self.brought
        columns = {
            "spelt": [spelling.spelt for spelling in spellings],
            "key": [spelling.key for spelling in spellings],
            "condition": [known[spelling.key] for spelling in spellings],
        }
        table = pa.table({name: pa.array(column, pa.string()) for name, column in columns.items()})
        new = {known[each.key] for each in spellings if each.key not in self.stored}
        respelt = {(each.tidied, known[each.key]) for each in spellings if each.tidied != known[each.key]}
        return FileConditions(workspace.keep_from_python(table, "conditions"), sorted(new), _remarks(sorted(respelt)))

    def lookalikes(self, new: list[str]) -> list[Message]:
        """A misspelt condition splits a series. Only a person can tell it from one that is truly new."""
        earlier = sorted({*self.stored.values(), *self.brought.values()} - set(new))
        notes = []
        for condition in new[:_MOST_COMPARED]:
            for alike in get_close_matches(condition, earlier, n=1, cutoff=0.85):
                notes.append(
                    Message(
                        "condition_looks_alike",
                        "The new condition {condition} is kept apart from {alike}.",
                        condition=quoted(condition),
                        alike=quoted(alike),
                    )
                )
            earlier.append(condition)
        return notes[:_MOST_SHOWN]


def _remarks(respelt: list[tuple[str, str]]) -> list[Message]:
    remarks = [
        Message("condition_respelt", "{spelt} as {condition}", spelt=quoted(spelt), condition=quoted(condition))
        for spelt, condition in respelt[:_MOST_SHOWN]
    ]
    if len(respelt) > _MOST_SHOWN:
        remarks.append(verbatim("..."))
    return remarks
