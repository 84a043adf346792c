"""Undoing a load. History only grows, so an undo is itself a load, and past nights still replay."""

import sqlalchemy as sa

from surveillance.core.errors import InputError
from surveillance.core.messages import Message
from surveillance.intake.kinds import kind_named
from surveillance.intake.merge.loads import Load, loads_where, next_load_id, record_load
from surveillance.intake.merge.record_tables import RecordTables
from surveillance.intake.report import LoadReport
from surveillance.store import Store
from surveillance.store.tables import loads


def undo(store: Store, load_id: int) -> LoadReport:
    """Withdraw the rows that the load brought, and put back those that it replaced or withdrew."""
    load = _standing_load(store, int(load_id))  # a number from a DataFrame is numpy's, which cannot be bound
    tables = RecordTables(store, kind_named(load.kind))
    given = {
        "undone": load.load_id,
        "stored": tables.stored,
        "history": tables.history,
        "columns": tables.columns,
        "loads": store.table("loads"),
    }
    in_the_way = store.select("intake/undo/loads_in_the_way", key=tables.kind.key, **given).values()
    if in_the_way:
        raise InputError(_undo_these_first(load, in_the_way))

    new_id = next_load_id(store)
    report = LoadReport(new_id, load.kind, load.feed, source=f"undo of load {load.load_id}")
    with store.transaction():
        withdrawn = tables.move_to_history(store.select("intake/undo/rows_brought", **given), new_id)
        # The rows just withdrawn are in the history under the new id, so they are not among these.
        displaced = store.select("intake/undo/rows_displaced", load_id=new_id, **given)
        tables.stored.append(displaced)
        put_back = displaced.count()

        report.replaced = min(load.rows_replaced, withdrawn, put_back)
        report.added = put_back - report.replaced
        report.removed = withdrawn - report.replaced
        record_load(store, report, new_id, undoes=load.load_id)

    repeating = _later_repeats(store, load) if report.removed else []
    if repeating:
        note = Message(
            "later_loads_repeated",
            "Later loads ({ids:commas}) may have repeated rows that are now gone. Load those files again.",
            ids=[each.load_id for each in repeating],
        )
        report.notes.append(str(note))
    return report


def _standing_load(store: Store, load_id: int) -> Load:
    """The load of a file, which has not been undone."""
    found = loads_where(store, loads.c.load_id == load_id)
    if not found:
        raise InputError(Message("no_such_load", "There is no load {id}. `surveillance loads` lists them.", id=load_id))
    (load,) = found
    if load.undoes is not None:
        raise InputError(
            Message(
                "load_is_an_undo",
                "Load {id} undid load {undone}. To have those rows back, load their file again.",
                id=load_id,
                undone=load.undoes,
            )
        )
    undone_by = store.scalar(sa.select(loads.c.load_id).where(loads.c.undoes == load_id))
    if undone_by is not None:
        raise InputError(
            Message("load_already_undone", "Load {id} has already been undone, by load {by}.", id=load_id, by=undone_by)
        )
    return load


def _undo_these_first(load: Load, later_ids: list[int]) -> Message:
    first, *others = later_ids
    order = [first, *(Message("then_load", "then {id}", id=each) for each in others)]
    return Message(
        "later_loads_in_the_way",
        "Later loads have changed the rows of load {id}. First undo {order:commas}. Nothing was changed.",
        id=load.load_id,
        order=order,
    )


def _later_repeats(store: Store, load: Load) -> list[Load]:
    """Later loads, still standing, that held rows which were already stored."""
    undone = sa.select(loads.c.undoes).where(loads.c.undoes.is_not(None)).correlate(None)
    return loads_where(
        store,
        loads.c.kind == load.kind,
        loads.c.load_id > load.load_id,
        loads.c.rows_unchanged > 0,
        loads.c.load_id.not_in(undone),
    )
