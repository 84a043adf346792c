"""The stages of a load, for whoever is watching it."""

from typing import Literal

from surveillance.core.messages import Message
from surveillance.core.progress import Stage, watcher
from surveillance.store import DATABASE_ERRORS, Store

StageName = Literal["reading", "converting", "checking", "storing", "saving"]


def begin(name: StageName, store: Store, source: str) -> None:
    watching = watcher()
    if watching is None:
        return
    # DuckDB measures a query only while its own bar is on, though that need not be printed.
    store.execute("SET enable_progress_bar = true; SET enable_progress_bar_print = false")

    def gauge() -> float:
        """Most of a stage's time goes in one query."""
        try:
            return store.duckdb.query_progress() / 100
        except DATABASE_ERRORS:  # the store has been closed
            return 0

    # The shares are roughly those of a large CSV.
    label, start, end = {
        "reading": (Message("progress_reading", "Reading {source}", source=source), 0.0, 0.25),
        "converting": (Message("progress_checking", "Checking {source}", source=source), 0.25, 0.35),
        "checking": (Message("progress_checking", "Checking {source}", source=source), 0.35, 0.55),
        "storing": (Message("progress_storing", "Storing {source}", source=source), 0.55, 0.9),
        "saving": (Message("progress_saving", "Saving"), 0.9, 1.0),
    }[name]
    watching(Stage(label, start, end, gauge))
