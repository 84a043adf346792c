"""People's files into checked records.

To follow a record from its file to its table, read loading.py, which calls on staging.py and then on merging.py.
"""

from surveillance.intake.inbox import InboxOutcome, files_of_bad_rows, load_inbox, rejected_files
from surveillance.intake.loading import LoadKeywords, load
from surveillance.intake.loads import list_loads, loads_with_warnings
from surveillance.intake.records import read_records
from surveillance.intake.refusal import RefusedError
from surveillance.intake.report import LoadReport
from surveillance.intake.undoing import undo
from surveillance.settings.feed import Reading

__all__ = [
    "InboxOutcome",
    "LoadKeywords",
    "LoadReport",
    "Reading",
    "RefusedError",
    "files_of_bad_rows",
    "list_loads",
    "load",
    "load_inbox",
    "loads_with_warnings",
    "read_records",
    "rejected_files",
    "undo",
]
