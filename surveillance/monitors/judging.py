"""Judging series on every core, while the store counts the next ones.

A connection runs one statement at a time. So verdicts.sql runs in a database apart, on a connection for each batch.
"""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager

import pyarrow as pa

from surveillance.core.memory import reusing_memory
from surveillance.methods.plan import Plan
from surveillance.monitors.batches import shared_out
from surveillance.monitors.timeline import Timeline
from surveillance.monitors.udfs import verdicts_udf
from surveillance.monitors.verdicts import VERDICTS
from surveillance.store import Relation, Store, Table
from surveillance.store.connection import connect

MOST_THREADS = 4  # each takes about 200 MB


@contextmanager
def verdicts_table(store: Store) -> Iterator[Table]:
    """An empty table with the columns of VERDICTS."""
    with store.from_python(VERDICTS.empty_table()) as empty, empty.as_table("verdicts") as table:
        yield table


def judge_groups(
    store: Store,
    groups: Iterable[pa.Table],
    plan: Plan,
    timeline: Timeline,
    keep: Callable[[Relation], None],
    *,
    with_baseline: bool,
) -> None:
    """Call `keep` with the VERDICTS of each batch in turn. A group has the SERIES of whole conditions."""
    threads = min(int(store.select("monitors/threads").value()), MOST_THREADS)

    def hand_over(batches: list[Future[pa.Table]]) -> None:
        for batch in batches:
            with store.from_python(batch.result()) as verdicts:
                keep(verdicts)

    with reusing_memory(), _judges(plan, timeline, with_baseline) as judges, ThreadPoolExecutor(threads) as cores:
        try:
            under_way: list[Future[pa.Table]] = []
            for series in groups:
                # The cores are given their next work first, so that they never wait for the store.
                batches = shared_out(series, plan, timeline, threads)
                waiting = [cores.submit(_judged, judges, batch) for batch in batches]
                hand_over(under_way)
                under_way = waiting
            hand_over(under_way)
        finally:
            cores.shutdown(cancel_futures=True)


@contextmanager
def _judges(plan: Plan, timeline: Timeline, with_baseline: bool) -> Iterator[Store]:
    """An empty database that has the methods as a UDF."""
    with connect(None) as judges, verdicts_udf(judges, plan, timeline, with_baseline=with_baseline):
        # If a thread of DuckDB's own ran the UDF, the one that had asked would spin until it had finished.
        judges.execute("SET threads = 1")
        yield judges


def _judged(judges: Store, batch: pa.RecordBatch) -> pa.Table:
    with judges.alongside() as own, own.from_python(pa.table(batch)) as series:
        return own.select("monitors/verdicts", series=series).arrow()
