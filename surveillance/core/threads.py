"""Doing two things at once, where one of them mostly waits for DuckDB or the disk."""

from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import copy_context
from typing import TypeVar

Result = TypeVar("Result")


@contextmanager
def meanwhile(work: Callable[[], Result]) -> Iterator[Future[Result]]:
    """Do the work in another thread, in this one's language. The block waits for it, and raises its failure."""
    with ThreadPoolExecutor(1) as thread:
        done = thread.submit(copy_context().run, work)
        yield done
        done.result()
