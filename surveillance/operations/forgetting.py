"""`forget`: erasing a person or a case from the records, their history, and the bytes of the database."""

from dataclasses import dataclass
from pathlib import Path

from surveillance.core.errors import InputError, SurveillanceError
from surveillance.core.files import PRIVATE_FILE, replacing
from surveillance.core.formats import listed, plural
from surveillance.core.layout import Layout
from surveillance.settings import read_settings
from surveillance.store import Store, now
from surveillance.store.access import locked, opened, publish, sweep

PERSONAL_KINDS = ("cases", "persons", "episodes", "exposures")

_PLAIN_TEXT = (".csv", ".tsv", ".txt")


@dataclass(frozen=True)
class Whom:
    person_ids: list[str]
    case_ids: list[str]
    condition: str | None = None


@dataclass(frozen=True)
class _Found:
    rows: dict[str, int]  # by kind, replaced rows included
    ids: list[str]  # those asked for, and those of the persons' cases
    notes: dict[int, int]  # the alert of each entry in alert_log that mentions one


def forget(layout: Layout, whom: Whom, *, notes: bool = False, dry_run: bool = False) -> str:
    """All or nothing. Says what was erased, and where copies may remain."""
    if not (whom.person_ids or whom.case_ids):
        raise InputError("Name a PERSON_ID, or a case with --case.")
    if whom.condition is not None and not whom.case_ids:
        raise InputError("--condition goes with --case. A person is forgotten under every condition.")
    read_settings(layout.settings)
    with locked(layout):
        sweep(layout)
        with opened(layout) as store:
            found = _find(store, whom, notes=notes)
        if not dry_run:
            with replacing(layout.database, mode=PRIVATE_FILE) as draft, opened(layout) as store:
                draft.unlink()  # DuckDB refuses an empty file
                _rewrite(store, draft, whom, found, notes=notes)
            if not publish(layout):
                raise SurveillanceError(
                    f"The records are erased from the store, but {layout.analysts_copy} still holds them. "
                    "Close any program that has it open, and delete it. The next load or run makes a new one."
                )
    return _account(layout, found, notes=notes, dry_run=dry_run)


def _find(store: Store, whom: Whom, *, notes: bool) -> _Found:
    conditions = {row.case_id: row.conditions for row in store.rows("operations/their_cases", **vars(whom))}
    for case_id, names in conditions.items():
        if len(names) > 1:
            raise InputError(f'{listed(names)} each have a case "{case_id}". Choose one with --condition.')
    held = {
        kind: store.rows("operations/their_rows", kind=kind, person_ids=whom.person_ids)[0] for kind in PERSONAL_KINDS
    }
    persons = {person for found in held.values() for person in found.person_ids or []}
    unknown = [("person_id", each) for each in whom.person_ids if each not in persons]
    unknown += [("case_id", each) for each in whom.case_ids if each not in conditions]
    for field, missing in unknown:
        if not (notes and store.rows("operations/their_notes", ids=[missing])):
            raise InputError(f'No record has the {field} "{missing}". Nothing was erased.')
    ids = sorted({*whom.person_ids, *whom.case_ids, *filter(None, held["cases"].case_ids or [])})
    mentions = {row.entry_id: row.alert_id for row in store.rows("operations/their_notes", ids=ids)}
    return _Found({kind: found.rows for kind, found in held.items() if found.rows}, ids, mentions)


def _rewrite(store: Store, draft: Path, whom: Whom, found: _Found, *, notes: bool) -> None:
    database = store.database
    store.run("operations/their_cases", **vars(whom))
    store.run("operations/begin_rewrite", draft=draft, database=database)
    for table in store.rows("operations/tables"):
        store.run(
            "operations/copy_table",
            database=database,
            schema=table.schema_name,
            kind=table.table_name,
            personal=table.table_name in PERSONAL_KINDS,
            person_ids=whom.person_ids,
            entry_ids=list(found.notes) if notes else [],
        )
    store.run("operations/end_rewrite", at=now(), kinds=list(found.rows), rows=list(found.rows.values()))


def _account(layout: Layout, found: _Found, *, notes: bool, dry_run: bool) -> str:
    erased = [f"{plural(rows, 'row')} of {kind}" for kind, rows in found.rows.items()]
    if notes and found.notes:
        erased.append(f"{plural(len(found.notes), 'note')} on alerts")
    lines = [f"{'Would erase' if dry_run else 'Erased'} {listed(erased)}, counting replaced versions."]
    if found.notes and not notes:
        alerts = listed([str(alert) for alert in sorted(set(found.notes.values()))])
        lines.append(f"A note on alert {alerts} mentions an id of theirs. Pass --notes to erase such notes.")
    files = [file for file in sorted(layout.backups.glob("*")) if file.is_file()]
    files += [file for file in sorted(layout.inbox.rglob("*")) if file.is_file() and _may_hold(file, found.ids)]
    if files:
        lines += ["These files may still hold the records. Delete or edit them:", *(f"  {file}" for file in files)]
    lines.append(
        "So may backups and exports kept elsewhere. A file that brings the records again will load them again."
    )
    return "\n".join(lines)


def _may_hold(file: Path, ids: list[str]) -> bool:
    """Only plain text can be cleared by searching it: other formats are compressed, or keep an id as a number."""
    if file.suffix.lower() not in _PLAIN_TEXT or not all(each.isascii() and '"' not in each for each in ids):
        return True
    try:
        content = file.read_bytes().replace(b"\0", b"")  # UTF-16 too
    except OSError:
        return True
    return any(each.encode() in content for each in ids)
