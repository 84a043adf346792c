"""Checked records into the store: new ones added, corrected ones replaced, identical ones left alone."""

from collections import Counter
from dataclasses import dataclass

from surveillance.intake.kinds import Kind
from surveillance.intake.refusal import RefusedError
from surveillance.intake.report import LoadReport
from surveillance.store import Store, now

_ROW_NUMBERS = (
    "by its id, most of its rows would replace a case with another onset, as if the id only numbered the rows. "
    "Pass --map case_id= if it does, or --map case_id=COLUMN if these are corrections."
)


@dataclass
class Incoming:
    """A file's good entries, waiting in a temporary relation."""

    relation: str
    columns: list[str]
    entries: int
    report: LoadReport
    bad_rows: str | None
    id_is_a_guess: bool  # case_id came from a column with a vague name, such as "id"


def value_columns(store: Store, kind: str) -> list[str]:
    return [name for name in store.columns(kind) if name not in ("feed", "load_id")]


def widen(store: Store, kind: Kind, files: list[Incoming]) -> None:
    """First of all: DuckDB cannot commit a table that was altered after its rows were changed."""
    stored = store.columns(kind.name)
    if new := list(dict.fromkeys(name for file in files for name in file.columns if name not in stored)):
        store.run("intake/add_columns", kind=kind.name, columns=new)


def merge(store: Store, kind: Kind, file: Incoming, load_id: int, *, whole_truth: bool) -> None:
    report = file.report
    store.run("intake/start_matching")
    if store.value("intake/has_rows", kind=kind.name):
        _match(store, kind, file)
    matches: dict[str, int] = dict(store.rows("intake/count_matches"))
    report.unchanged = matches.pop("", 0)
    report.replaced = sum(matches.values())
    report.added = file.entries - report.unchanged - report.replaced
    if matches:
        by_column: Counter[str] = Counter()
        for changed, rows in matches.items():
            by_column.update(dict.fromkeys(changed.split(","), rows))
        if file.id_is_a_guess and by_column["onset_date"] > max(1, file.entries / 2):
            raise RefusedError(report.source, _ROW_NUMBERS)
        changes = ", ".join(f"{name} in {rows:,}" for name, rows in sorted(by_column.items()))
        report.notes.append(f"The replaced rows differ: {changes}.")
    store.run(
        "intake/merge",
        kind=kind.name,
        relation=file.relation,
        columns=file.columns,
        feed=report.feed,
        load_id=load_id,
        at=now(),
        has_replacements=report.replaced > 0,
        has_unchanged=report.unchanged > 0,
        has_skipped=report.skipped > 0,
        whole_truth=whole_truth,
    )


def _match(store: Store, kind: Kind, file: Incoming) -> None:
    shared = {"relation": file.relation, "columns": file.columns}
    if kind.name != "cases" or "case_id" in file.columns:
        stored = value_columns(store, kind.name)
        required = (*kind.required, "period")
        store.run(
            "intake/match_by_key", kind=kind.name, key=kind.key, required=required, stored_columns=stored, **shared
        )
    if kind.name == "cases":
        # A column that the export has only now gained, or filled, cannot tell a stored case from a new one.
        filled = store.rows("intake/filled_without_id", columns=file.columns, feed=file.report.feed)[0]
        if known_by := [name for name, values in zip(file.columns, filled, strict=True) if values]:
            store.run("intake/match_by_values", known_by=known_by, feed=file.report.feed, **shared)


def record(
    store: Store, report: LoadReport, load_id: int, *, receipt: str | None = None, undoes: int | None = None
) -> None:
    counts = ("read", "added", "replaced", "removed", "unchanged", "skipped")
    store.insert(
        "loads",
        load_id=load_id,
        loaded_at=now(),
        kind=report.kind,
        feed=report.feed,
        source=report.source,
        receipt=receipt,
        undoes=undoes,
        **{f"rows_{name}": getattr(report, name) for name in counts},
    )
