"""Several rows that are one record: a person's periods of follow-up, and exposures that start on one day."""

from dataclasses import dataclass

from surveillance.core.messages import Message
from surveillance.intake.staging import Staged
from surveillance.store import Relation

_OF_THE_PERIOD = ("person_id", "follow_up_start", "follow_up_end")


@dataclass(frozen=True)
class Entries:
    rows: Relation
    count: int
    columns: list[str]
    notes: list[Message]


def joined(staged: Staged, entries: Entries) -> Entries:
    """One entry for each key."""
    kind, workspace = staged.shaped.kind, staged.context.workspace
    if not kind.joins_rows:
        return entries
    count = workspace.store.select("intake/join/keys", entries=entries.rows, key=kind.key).count()
    if count == entries.count:
        return entries
    if "follow_up_start" in entries.columns:
        return _periods_joined(staged, entries, count)

    longest = workspace.store.select("intake/join/longest", entries=entries.rows, key=kind.key, columns=entries.columns)
    note = Message(
        "rows_joined",
        "Rows that share their {key:and} with another, and count once, to the latest end: {count:whole}.",
        key=kind.key,
        count=entries.count - count,
    )
    return Entries(workspace.keep(longest, "joined"), count, entries.columns, [*entries.notes, note])


def _periods_joined(staged: Staged, entries: Entries, count: int) -> Entries:
    store = staged.context.store
    persons = store.select("intake/join/periods", entries=entries.rows, columns=entries.columns)
    notes = [
        Message(
            "periods_joined",
            "{periods:whole} periods of follow-up were joined, person by person. A gap between two is not followed.",
            periods=entries.count,
        )
    ]
    others = [column for column in entries.columns if column not in _OF_THE_PERIOD]
    changing = store.select("intake/join/changing_columns", entries=entries.rows, columns=others).value()
    if changing:
        notes.append(
            Message(
                "periods_differ",
                "Where a person's periods differ in {columns:or}, the earliest one's value is kept.",
                columns=changing,
            )
        )
    columns = list(dict.fromkeys([*entries.columns, "follow_up_end", "follow_up_gaps"]))
    return Entries(staged.context.workspace.keep(persons, "joined"), count, columns, entries.notes + notes)
