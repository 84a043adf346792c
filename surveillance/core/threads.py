"""Doing two things at once, where one of them mostly waits for DuckDB or the disk."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import copy_context


@contextmanager
def meanwhile(work: Callable[[], object]) -> Iterator[None]:
    """Do the work in another thread, in this one's language. The block waits for it, and raises its failure."""
    from concurrent.futures import ThreadPoolExecutor  # the short commands have no use for it

    with ThreadPoolExecutor(1) as thread:
        done = thread.submit(copy_context().run, work)
        yield
        done.result()
