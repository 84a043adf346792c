"""Undoing a load. History only grows, so an undo is itself a load, and past nights still replay."""

from typing import TYPE_CHECKING

from surveillance.core.errors import InputError
from surveillance.intake.kinds import kind_named
from surveillance.intake.merging import record, value_columns
from surveillance.intake.report import LoadReport
from surveillance.store import Store, now

if TYPE_CHECKING:
    import pandas as pd


def list_loads(store: Store) -> "pd.DataFrame":
    return store.frame("intake/loads")


def undo(store: Store, load_id: int) -> LoadReport:
    """Withdraw the rows that the load brought, and put back those that it replaced or withdrew."""
    found = store.rows("intake/loads", load_id=load_id)
    if not found:
        raise InputError(f"There is no load {load_id}. `surveillance loads` lists them.")
    load = found[0]
    if load.undoes is not None:
        raise InputError(f"Load {load_id} undid load {load.undoes}. To have those rows back, load their file again.")
    if load.undone_by is not None:
        raise InputError(f"Load {load_id} has already been undone, by load {load.undone_by}.")

    subject = {"kind": load.kind, "undone": load_id, "columns": value_columns(store, load.kind)}
    if later := store.rows("intake/loads_in_the_way", key=kind_named(load.kind).key, **subject):
        ids = ", then ".join(str(each.load_id) for each in later)
        raise InputError(f"Later loads have changed the rows of load {load_id}. First undo {ids}. Nothing was changed.")

    new_id = store.next_id("loads", "load_id")
    report = LoadReport(new_id, load.kind, load.feed, f"undo of load {load_id}")
    with store.transaction():
        withdrawn = store.value("intake/find_undone_rows", **subject)
        put_back = store.value("intake/undo", load_id=new_id, at=now(), **subject)
        report.replaced = min(load.rows_replaced, withdrawn, put_back)
        report.added, report.removed = put_back - report.replaced, withdrawn - report.replaced
        record(store, report, new_id, undoes=load_id)
    if report.removed and (repeats := store.rows("intake/later_repeats", **subject)):
        ids = ", ".join(str(each.load_id) for each in repeats)
        report.notes.append(f"Later loads ({ids}) may have repeated rows that are now gone. Load those files again.")
    return report
