"""The night's step that draws the pages: once its events are stored, and before the mail that links to them goes."""

from surveillance.bulletin.pages import write_pages
from surveillance.core.problems import Problem
from surveillance.night.assess import Assessed
from surveillance.night.commit import Committed
from surveillance.night.context import Context


def draw_pages(assessed: Assessed, committed: Committed, context: Context) -> tuple[Problem, ...]:
    if context.rehearsal:
        return ()
    return write_pages(assessed.snapshot, context.layout, committed.linked_events)
