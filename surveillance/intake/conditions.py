"""A condition has one spelling on a site: the first that it saw."""

import re
import unicodedata
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import lru_cache

import pyarrow as pa

from surveillance.core.messages import Message, verbatim
from surveillance.intake import missing
from surveillance.intake.refusal import quoted
from surveillance.intake.workspace import Workspace
from surveillance.settings.names import column_name, condition_key
from surveillance.store import Relation, Store, Table

_MOST_SHOWN = 5
_MOST_COMPARED = 100
_FOOTNOTE_MARKS = re.compile(r"[ ,]*[†‡§¶⁰¹²³⁴-⁹][†‡§¶⁰¹²³⁴-⁹*, ]*$")
_UNSEEN = re.compile("[\u00ad\u200b\u2060\ufeff]")
# A word that tells one type of a disease from another: B, II, H3N2, paratyphoid.
_TYPE = re.compile(r"[a-z]|[ivx]+|\w*\d\w*|non|(para|non)\w+")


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

    def lookalikes(self, new: list[str]) -> list[Message]:
        """A misspelt condition splits a series. Only a person can tell it from one that is truly new."""
        earlier = sorted({*self.stored.values(), *self.brought.values()} - set(new))
        notes = []
        for condition in new[:_MOST_COMPARED]:
            twins = [name for name in earlier if _letters(name) == _letters(condition)]
            close = get_close_matches(condition, earlier, n=_MOST_SHOWN, cutoff=0.85)
            misspelt = twins + [name for name in close if not _are_types(condition, name)]
            for alike in misspelt[:1]:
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


@lru_cache(maxsize=100_000)
def _letters(name: str) -> str:
    """Signs that tell types apart count among them, as in Rh+ and Age <5."""
    return column_name(name).replace("_", "") + "".join(re.findall(r"[+<>≤≥]|-$", name))


def _are_types(one: str, other: str) -> bool:
    """As hepatitis B and hepatitis C are, and typhoid and paratyphoid."""
    words, other_words = (set(column_name(name).split("_")) for name in (one, other))
    differing = words ^ other_words
    roots = {re.sub("^(para|non)", "", word) for word in differing if _TYPE.fullmatch(word)}
    return all(_TYPE.fullmatch(word) or word in roots for word in differing)


def _remarks(respelt: list[tuple[str, str]]) -> list[Message]:
    remarks = [
        Message("condition_respelt", "{spelt} as {condition}", spelt=quoted(spelt), condition=quoted(condition))
        for spelt, condition in respelt[:_MOST_SHOWN]
    ]
    if len(respelt) > _MOST_SHOWN:
        remarks.append(verbatim("..."))
    return remarks
