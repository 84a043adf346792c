"""People's files into checked records."""

from surveillance.intake.inbox import InboxOutcome, load_inbox, rejected_files
from surveillance.intake.loading import load
from surveillance.intake.records import read_records
from surveillance.intake.report import LoadReport
from surveillance.intake.undoing import list_loads, undo
from surveillance.settings.feed import Reading

__all__ = [
    "InboxOutcome",
    "LoadReport",
    "Reading",
    "list_loads",
    "load",
    "load_inbox",
    "read_records",
    "rejected_files",
    "undo",
]
