"""The bulletin: what a night found, as a page and as mail."""

from surveillance.bulletin.archive import write_archive
from surveillance.bulletin.editions import Editions, Mail, notice_instead, write_editions
from surveillance.bulletin.results import MonitorResult, NightResults, StudyNews

__all__ = [
    "Editions",
    "Mail",
    "MonitorResult",
    "NightResults",
    "StudyNews",
    "notice_instead",
    "write_archive",
    "write_editions",
]
