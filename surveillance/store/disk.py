"""Telling a full or failing disk from the database's other errors, which may quote a record."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import duckdb

from surveillance.errors import SurveillanceError
from surveillance.store.connection import DATABASE_ERRORS

_OF_THE_FILE = (duckdb.IOException, duckdb.FatalException, duckdb.TransactionException)

_FAULTS = re.compile(
    "No space left on device|There is not enough space on the disk|Disk quota exceeded|File too large"
    "|Read-only file system|Input/output error|Permission denied|Corrupt database file"
)


def disk_fault(failure: BaseException | None) -> str | None:
    """A sentence, if this error or one that led to it is the database's way of saying that the disk has failed."""
    while failure is not None:
        cause = getattr(failure, "orig", failure)  # SQLAlchemy wraps the driver's error
        if isinstance(cause, _OF_THE_FILE) and (fault := _FAULTS.search(str(cause))):
            remedy = (
                "Restore a backup."
                if "Corrupt" in fault[0]
                else "Nothing is half stored: see to the disk, and try again."
            )
            return f"The database could not be read or written: {fault[0]}. {remedy}"
        failure = failure.__context__
    return None


@contextmanager
def disk_faults_in_words() -> Iterator[None]:
    try:
        yield
    except DATABASE_ERRORS as failure:
        if fault := disk_fault(failure):
            raise SurveillanceError(fault) from failure
        raise
