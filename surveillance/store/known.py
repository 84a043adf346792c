"""TRANSITIONAL: the old TEMP shadows, for code that does not read `{{ snapshot.cases }}` yet."""

from collections.abc import Iterator
from contextlib import contextmanager

from surveillance.store.connection import Store
from surveillance.store.snapshot import Snapshot
from surveillance.store.statements import identifier
from surveillance.store.views import views


def _define(store: Store, name: str, select: str) -> None:
    store.execute(f"CREATE OR REPLACE TEMP VIEW {identifier(name)} AS {select}")
    store.shadows[name] = select


@contextmanager
def shadowed(snapshot: Snapshot) -> Iterator[Store]:
    store = snapshot.store
    if store.shadows:
        yield store
        return
    try:
        for name, rows in snapshot._relations.items():
            _define(store, f"known_{name}", rows.select)
            _define(store, name, f"FROM known_{name}")
        for view in views():
            if view.name != "feed_spans":
                _define(store, view.name, view.select)
        yield store
    finally:
        while store.shadows:
            store.execute(f"DROP VIEW temp.{identifier(store.shadows.popitem()[0])}")


@contextmanager
def narrowed(store: Store, **selects: str) -> Iterator[None]:
    before = {name: store.shadows[name] for name in selects}
    try:
        for name, select in selects.items():
            _define(store, name, select)
        yield
    finally:
        for name, select in before.items():
            _define(store, name, select)
