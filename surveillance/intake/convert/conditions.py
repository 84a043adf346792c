"""A condition has one spelling on a site: the first that it saw."""

import re
import unicodedata
from dataclasses import dataclass, field, replace

import pyarrow as pa

from surveillance.core.messages import Message, verbatim
from surveillance.intake.convert import missing
from surveillance.intake.refusal import quoted
from surveillance.intake.workspace import Workspace
from surveillance.settings.names import condition_key
from surveillance.store import Relation, Store, Table

_MOST_SHOWN = 5
_FOOTNOTE_MARKS = re.compile(r"[ ,]*[†‡§¶⁰¹²³⁴-⁹][†‡§¶⁰¹²³⁴-⁹*, ]*$")
_UNSEEN = re.compile("[\u00ad\u200b\u2060\ufeff]")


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
        spellings = [self._undecorated(spelling) for spelling in found.rows(_Spelling)]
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
        as_written = {(" ".join(each.spelt.split()), known[each.key]) for each in spellings}
        respelt = {pair for pair in as_written if unicodedata.normalize("NFC", pair[0]) != pair[1]}
        return FileConditions(workspace.keep_from_python(table, "conditions"), sorted(new), _remarks(sorted(respelt)))

    def _undecorated(self, spelling: _Spelling) -> _Spelling:
        """Without a footnote's mark, and in ordinary letters. A name that the site already has stays as it is."""
        if spelling.key in self.stored or spelling.tidied.isascii():
            return spelling
        name = _FOOTNOTE_MARKS.sub("", _UNSEEN.sub("", spelling.tidied)) or spelling.tidied
        narrow = unicodedata.normalize("NFKC", name)
        # Among Japanese or Chinese characters, wide letters are the usual spelling.
        if narrow.isascii() or condition_key(narrow) in self.stored:
            name = narrow
        if name == spelling.tidied:
            return spelling
        return replace(spelling, tidied=name, key=condition_key(name))


def _remarks(respelt: list[tuple[str, str]]) -> list[Message]:
    remarks = [
        Message("condition_respelt", "{spelt} as {condition}", spelt=quoted(spelt), condition=quoted(condition))
        for spelt, condition in respelt[:_MOST_SHOWN]
    ]
    if len(respelt) > _MOST_SHOWN:
        remarks.append(verbatim("..."))
    return remarks
