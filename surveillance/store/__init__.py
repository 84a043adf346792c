"""The database: connections, migrations, the analysts' copy, and the records as a night knew them."""

from surveillance.store.access import current_as_of, reading, scratch, writing
from surveillance.store.connection import DATABASE_ERRORS, Store, now
from surveillance.store.known import as_known, narrowed
from surveillance.store.statements import statement

__all__ = [
    "DATABASE_ERRORS",
    "Store",
    "as_known",
    "current_as_of",
    "narrowed",
    "now",
    "reading",
    "scratch",
    "statement",
    "writing",
]
