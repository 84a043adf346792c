"""Telling a full or failing disk from the database's other errors, which may quote a record."""

from collections.abc import Iterator
from contextlib import contextmanager

from surveillance.core.errors import SurveillanceError
from surveillance.core.failures import disk_fault
from surveillance.store.relations import DATABASE_ERRORS


@contextmanager
def disk_faults_in_words() -> Iterator[None]:
    try:
        yield
    except DATABASE_ERRORS as failure:
        if fault := disk_fault(failure):
            raise SurveillanceError(fault) from failure
        raise
