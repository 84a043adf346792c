"""The bulletin: what a night found, as a page and as mail."""

from surveillance.bulletin.archive import write_archive
from surveillance.bulletin.editions import Draft, Editions, Mail, draft_editions, notice_instead, write_editions
from surveillance.bulletin.results import MonitorResult, NightResults, StudyNews
from surveillance.bulletin.serving import is_served_masked, unserved, withdraw_exact_bulletins

__all__ = [
    "Draft",
    "Editions",
    "Mail",
    "MonitorResult",
    "NightResults",
    "StudyNews",
    "draft_editions",
    "is_served_masked",
    "notice_instead",
    "unserved",
    "withdraw_exact_bulletins",
    "write_archive",
    "write_editions",
]
