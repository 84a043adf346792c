"""The last steps for persons, which need what is stored: a part of a person is completed, and death ends follow-up."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from surveillance.core.messages import Counted
from surveillance.intake.check.accepting import Accepted
from surveillance.intake.doubts import Doubt
from surveillance.intake.merge.record_tables import RecordTables

_FOLLOW_UP = ("follow_up_start", "follow_up_end", "follow_up_gaps")


@dataclass(frozen=True)
class _NeverFollowed:
    dead_at_entry: int
    new: int


@contextmanager
def completed(tables: RecordTables, file: Accepted) -> Iterator[Accepted]:
    """The file, with its entries as they are to be stored. Other kinds need nothing."""
    if file.is_partial:
        file = _with_stored(tables, file)
    if tables.kind.name != "persons" or "death_date" not in file.columns:
        yield file
        return

    until_death = tables.store.select(
        "intake/join/until_death", entries=file.entries, columns=file.columns, death_type=tables.types["death_date"]
    )
    # Worked out now, as the stored rows that it reads are about to be replaced.
    with until_death.as_table("persons") as persons:
        found = tables.store.select("intake/join/never_followed", entries=persons, stored=tables.stored)
        file.doubts.extend(_doubts(file, found.one(_NeverFollowed)))
        yield replace(file, entries=persons, columns=list(dict.fromkeys([*file.columns, "follow_up_end"])))


def _with_stored(tables: RecordTables, file: Accepted) -> Accepted:
    taken = [column for column in tables.columns if column not in file.columns]
    if "follow_up_start" in file.columns:  # a later file replaces all of a person's periods
        taken = [column for column in taken if column not in _FOLLOW_UP]
    entries = tables.store.select("intake/join/with_stored", entries=file.entries, stored=tables.stored, taken=taken)
    return replace(file, entries=entries, columns=file.columns + taken)


def _doubts(file: Accepted, found: _NeverFollowed) -> list[Doubt]:
    messages = []
    if found.dead_at_entry:
        messages.append(
            Counted(
                "dead_at_entry",
                "{count:whole} person has a death_date before follow_up_start, and so no time at risk.",
                "{count:whole} persons have a death_date before follow_up_start, and so no time at risk.",
                found.dead_at_entry,
            )
        )
    if found.new and "follow_up_start" not in file.fields:
        messages.append(
            Counted(
                "no_observation_period",
                "{count:whole} person has no time at risk until OMOP's observation_period is loaded as persons.",
                "{count:whole} persons have no time at risk until OMOP's observation_period is loaded as persons.",
                found.new,
            )
        )
    return [Doubt.plain(message) for message in messages]
