"""Twins: two names that are likely to be one area or one condition. A load warns of them, and so does the night.

Only a person can be sure, so nothing is joined until the settings have an alias.
"""

import json
from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Literal

from surveillance.core.messages import Message, sentences
from surveillance.intake.refusal import quoted
from surveillance.methods.spelling import is_slip, spelling_keys
from surveillance.settings import Settings, condition_key
from surveillance.store import Snapshot
from surveillance.store.arrivals import arrivals

Field = Literal["area", "condition"]

IN_USE = timedelta(days=365)  # a name that has not come for this long splits no series that matters
NEW = timedelta(days=182)
SETTLING = timedelta(days=28)  # a name that came this long before another was there first
RARER = 5  # or one that has so many times the records
MOST_NEWCOMERS = 30  # where more names are new, as among villages, some will look like others by chance
HABIT_DAYS = 60
LONGEST_HABIT = timedelta(weeks=HABIT_DAYS)


@dataclass(frozen=True)
class Name:
    """A row of names.sql, or a heading of the settings."""

    field: Field
    name: str
    first_day: date | None = None
    last_day: date | None = None
    records: int = 0
    first_load_id: int = 0
    is_listed: bool = False
    has_population: bool = False
    is_declared: bool = False

    @property
    def is_vouched_for(self) -> bool:
        return self.is_listed or self.is_declared

    def was_there_before(self, other: "Name") -> bool:
        if self.is_vouched_for or self.has_population:
            return True
        if not self.first_day or not self.last_day or not other.first_day:
            return False
        if self.last_day < other.first_day:
            return True
        if self.first_day >= other.first_day + SETTLING:
            return False
        return self.first_day + SETTLING <= other.first_day or self.records >= RARER * other.records


@dataclass(frozen=True)
class Twins:
    name: Name
    """The one to keep."""
    others: tuple[Name, ...]
    is_renaming: bool = False
    """They are not spelt alike, but one began as the other ended."""

    @property
    def names(self) -> list[str]:
        return [each.name for each in (self.name, *self.others)]

    @property
    def carried_on(self) -> list[str]:
        """The names whose records may be going on under another of them."""
        last_days = {each.name: each.last_day for each in (self.name, *self.others) if each.last_day}
        return [
            name
            for name, last_day in last_days.items()
            if any(other != name and day >= last_day - SETTLING for other, day in last_days.items())
        ]

    def in_words(self, settings: Settings) -> Message:
        """What was seen, and what to do. It gives no count."""
        return sentences(self._seen(), self._remedy(settings))

    def _seen(self) -> Message:
        name, *others = map(quoted, self.names)
        if self.is_renaming:
            return Message(
                "twin_renamed",
                "Records of {name} began as those of {others:and} stopped. It may be the same {field} under a new "
                "name, whose history is then lost.",
                name=name,
                others=others,
                field=FIELDS[self.name.field],
            )
        return Message(
            "twin_spelt_alike",
            "{others:and} may be the same {field} as {name}. "
            "They are counted apart, which can hide a rise or make one.",
            name=name,
            others=others,
            field=FIELDS[self.name.field],
        )

    def _remedy(self, settings: Settings) -> Message:
        name, *others = self.names
        entry = settings.areas.get(name) if self.name.field == "area" else settings.conditions.get(name)
        aliases = [*(entry.aliases if entry else ()), *others]
        return Message(
            "twin_remedy",
            "To join them, put {line} under {heading} in surveillance.toml. If they differ, give each such a heading, "
            "with nothing under it.",
            line=f"aliases = {_as_toml(aliases)}",
            heading=f"[{self.name.field}s.{_as_toml(name)}]",
        )


FIELDS: dict[Field, Message] = {
    "area": Message("twin_field_area", "area"),
    "condition": Message("twin_field_condition", "condition"),
}


def _as_toml(value: str | list[str]) -> str:
    return json.dumps(value, ensure_ascii=False)


@dataclass(frozen=True)
class _Successor:
    name: str
    former: str


def twins_in(snapshot: Snapshot, *, brought_by: int | None = None) -> list[Twins]:
    """With `brought_by`, only those of which a name first came in that load."""
    stored = snapshot.select("intake/twins/names", arrivals=arrivals(snapshot)).rows(Name)
    today = max((name.last_day for name in stored if name.last_day), default=snapshot.as_of)

    def is_wanted(*names: Name) -> bool:
        return brought_by is None or any(name.first_load_id == brought_by for name in names)

    found: list[Twins] = []
    for field in FIELDS:
        names = _with_headings(field, [name for name in stored if name.field == field], snapshot.settings)
        if not names or not is_wanted(*names):
            continue
        newcomers = [name for name in names if name.first_day and name.first_day > today - NEW]
        alike = _spelt_alike(names, newcomers, today)
        explained = {name for twins in alike for name in twins.others}
        found += alike + _renamed(snapshot, names, [name for name in newcomers if name not in explained], explained)
    return [twins for twins in found if is_wanted(twins.name, *twins.others)]


def _with_headings(field: Field, names: list[Name], settings: Settings) -> list[Name]:
    """A heading is a known name even before it has records: they may be coming under a twin."""
    key = condition_key if field == "condition" else str
    by_key = {key(name.name): name for name in names}
    for heading in settings.conditions if field == "condition" else settings.areas:
        by_key[key(heading)] = replace(by_key.get(key(heading), Name(field, heading)), is_declared=True)
    return list(by_key.values())


def _spelt_alike(names: list[Name], newcomers: list[Name], today: date) -> list[Twins]:
    """First by their keys. Then a newcomer that nothing vouches for may be a slip of the pen."""
    known: list[Name] = []
    by_key: dict[str, Name] = {}
    twins: dict[Name, list[Name]] = defaultdict(list)
    for name in sorted(names, key=_seniority):
        keys = sorted(spelling_keys(name.name))
        senior = next((by_key[key] for key in keys if key in by_key), None)
        if senior is None or name.is_vouched_for:
            known.append(name)
            by_key.update(dict.fromkeys(keys, senior or name))
        elif name.last_day is None or name.last_day > today - IN_USE:
            twins[senior].append(name)

    strangers = [name for name in newcomers if not (name.is_vouched_for or name.has_population)]
    if len(strangers) <= MOST_NEWCOMERS:
        for stranger in sorted(set(strangers) & set(known), key=_seniority):
            if senior := _slipped_from(stranger, known):
                twins[senior].append(stranger)
    return [Twins(name, tuple(others)) for name, others in twins.items()]


def _slipped_from(stranger: Name, known: list[Name]) -> Name | None:
    for name in known:
        if name != stranger and name.was_there_before(stranger) and is_slip(stranger.name, name.name):
            return name
    return None


def _seniority(name: Name) -> tuple[bool, bool, int, int, str]:
    """Of twins, the first in this order is the one to keep."""
    return not name.is_declared, not name.is_listed, -name.records, name.first_load_id, name.name


def _renamed(snapshot: Snapshot, names: list[Name], newcomers: list[Name], explained: set[Name]) -> list[Twins]:
    first_day = min((name.first_day for name in names if name.first_day), default=None)
    first_days = {name.name: name.first_day for name in newcomers if name.first_day and name.first_day != first_day}
    if not first_days:
        return []
    runs = snapshot.select(
        "intake/twins/runs",
        arrivals=arrivals(snapshot),
        field=names[0].field,
        since=min(first_days.values()) - LONGEST_HABIT,
        habit_days=HABIT_DAYS,
    )
    with runs.as_table("runs") as runs:
        successors = snapshot.select(
            "intake/twins/successors", runs=runs, names=list(first_days), first_days=list(first_days.values())
        ).rows(_Successor)

    by_name = {name.name: name for name in names}
    pairs = [(by_name[each.name], by_name[each.former]) for each in successors]
    return [
        Twins(name, (former,), is_renaming=True)
        for name, former in pairs
        if former not in explained and not (name.is_declared and former.is_declared)
    ]
