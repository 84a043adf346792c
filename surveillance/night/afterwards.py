"""A night's third phase. The night counts by now, so whatever fails here is a problem and no more."""

from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial

from surveillance.bulletin import write_archive
from surveillance.core.files import try_replacing
from surveillance.core.messages import Message
from surveillance.core.problems import Outcome, Problem, attempt
from surveillance.mail.outbox import deliver
from surveillance.night import bookkeeping
from surveillance.night.context import Context
from surveillance.night.pruning import prune
from surveillance.store import Store
from surveillance.store.access import opened, prepare_for_analysts, replace_copy

NOT_SENT = Problem(
    Message("brief_not_sent", "mail was not sent"),
    Message("outbox_failed", "The outbox could not be worked through."),
)
NOT_PRUNED = Problem(
    Message("brief_not_pruned", "old results were not pruned"),
    Message("not_pruned", "What [keep] no longer asks for could not be deleted."),
)
NOT_LISTED = Problem(
    Message("brief_not_listed", "the list of bulletins is out of date"),
    Message("not_listed", "The list of bulletins could not be written."),
)
NOT_PUBLISHED = Problem(
    Message("brief_not_published", "the analysts' copy is out of date"),
    Message("not_published", "The analysts' copy could not be replaced, so it is behind the store."),
)


def foreseen_problems(context: Context) -> tuple[Problem, ...]:
    """What can be seen to fail afterwards, in time for the bulletin to say so."""
    cannot_publish = Problem(
        NOT_PUBLISHED.brief,
        Message("cannot_publish", "The analysts' copy cannot be replaced, so queries give old figures."),
    )
    trial = partial(try_replacing, context.layout.analysts_copy)
    found = attempt(trial, cannot_publish, context.layout).problems
    return tuple(replace(problem, about=NOT_PUBLISHED.brief.code) for problem in found)


def recalled_problems(store: Store, context: Context, but_for: tuple[Problem, ...]) -> list[Problem]:
    """What failed after the last night's bulletin had gone. No mail has told of it yet."""
    if context.rehearsal:
        return []
    codes = set(bookkeeping.late_problems(store, before=context.as_of))
    codes -= {problem.brief.code for problem in but_for}
    return [problem for problem in (NOT_SENT, NOT_PRUNED, NOT_LISTED, NOT_PUBLISHED) if problem.brief.code in codes]


def afterwards(store: Store, open_store: ExitStack, context: Context) -> Outcome[list[Message]]:
    """Its result tells of mail that did not go. It closes the store."""
    layout, settings = context.layout, context.settings
    unsent: list[Message] = []
    problems: list[Problem] = []
    if not context.rehearsal:
        if context.email:
            delivery = attempt(partial(deliver, store, settings), NOT_SENT, layout)
            unsent += delivery.result.problems if delivery.result else []
            problems += delivery.problems
        problems += attempt(partial(prune, store, layout, settings, context.as_of), NOT_PRUNED, layout).problems
        problems += attempt(partial(write_archive, store, layout, settings), NOT_LISTED, layout).problems
    with suppress(Exception):  # a store that cannot take this fails the next step too
        bookkeeping.add_problems(store, context.run_id, problems)

    published = attempt(partial(close_and_publish, store, open_store, context), NOT_PUBLISHED, layout)
    if published.problems:
        with suppress(Exception), opened(layout) as reopened:
            bookkeeping.add_problems(reopened, context.run_id, published.problems)
    return Outcome(unsent, (*problems, *published.problems))


def close_and_publish(store: Store, open_store: ExitStack, context: Context) -> None:
    with open_store:
        prepare_for_analysts(store, context.settings)
    replace_copy(context.layout)
