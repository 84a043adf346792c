"""A night's third phase. The night counts by now, so whatever fails here is a problem and no more."""

from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial

from surveillance.bulletin import write_archive
from surveillance.bulletin.pages import NOT_DRAWN
from surveillance.core.files import try_replacing
from surveillance.core.messages import Message
from surveillance.core.problems import Outcome, Problem, attempt
from surveillance.core.threads import meanwhile
from surveillance.mail.outbox import deliver
from surveillance.night import backups, bookkeeping
from surveillance.night.context import Context
from surveillance.night.failures import report_failure
from surveillance.night.pruning import prune
from surveillance.store import Store
from surveillance.store.access import prepare_for_analysts, replace_copy
from surveillance.store.damage import DamageError, require_unmarked
from surveillance.store.opening import opened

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
NOT_BACKED_UP = Problem(
    Message("brief_not_backed_up", "no backup was taken"),
    Message("not_backed_up", "The night's backup failed."),
)


def foreseen_problems(context: Context) -> tuple[Problem, ...]:
    """What can be seen to fail afterwards, in time for the bulletin to say so."""
    cannot_publish = Problem(
        NOT_PUBLISHED.brief,
        Message("cannot_publish", "The analysts' copy cannot be replaced, so queries give old figures."),
    )
    layout = context.layout
    found = attempt(partial(try_replacing, layout.analysts_copy), cannot_publish, layout).problems
    if _takes_backup(context):
        cannot_back_up = Problem(NOT_BACKED_UP.brief, Message("cannot_back_up", "No backup can be taken."))
        trial = partial(backups.require_place, layout, context.settings.backup.folder)
        found += attempt(trial, cannot_back_up, layout).problems
    return tuple(replace(problem, about=problem.brief.code) for problem in found)


def _takes_backup(context: Context) -> bool:
    return context.settings.backup.nightly and not context.rehearsal


def recalled_problems(store: Store, context: Context, but_for: tuple[Problem, ...]) -> list[Problem]:
    """What failed after the last night's bulletin had gone. No mail has told of it yet."""
    if context.rehearsal:
        return []
    codes = set(bookkeeping.late_problems(store, before=context.as_of))
    codes -= {problem.brief.code for problem in but_for}
    return [
        problem
        for problem in (NOT_DRAWN, NOT_SENT, NOT_PRUNED, NOT_LISTED, NOT_PUBLISHED, NOT_BACKED_UP)
        if problem.brief.code in codes
    ]


def afterwards(
    store: Store, open_store: ExitStack, context: Context, not_drawn: tuple[Problem, ...]
) -> Outcome[list[Message]]:
    """Its result tells of mail that did not go. It closes the store."""
    layout, settings = context.layout, context.settings
    unsent: list[Message] = []
    problems = list(not_drawn)
    if not context.rehearsal:
        if context.email:
            delivery = attempt(partial(deliver, store, settings), NOT_SENT, layout)
            unsent += delivery.result.problems if delivery.result else []
            problems += delivery.problems
        problems += attempt(partial(prune, store, layout, settings, context.as_of), NOT_PRUNED, layout).problems
        problems += attempt(partial(write_archive, store, layout, settings), NOT_LISTED, layout).problems
    with suppress(Exception):  # a store that cannot take this fails the next step too
        bookkeeping.add_problems(store, context.run_id, problems)

    return Outcome(unsent, (*problems, *_once_closed(store, open_store, context)))


def _once_closed(store: Store, open_store: ExitStack, context: Context) -> tuple[Problem, ...]:
    """Close the store, which checks it, and make its two copies: the analysts' and the backup."""
    layout = context.layout
    problems = attempt(partial(_close, store, open_store, context), NOT_PUBLISHED, layout).problems
    if not problems:
        problems = _make_copies(context)
    try:
        require_unmarked(layout)
    except DamageError as damage:  # it came about tonight, and no later bulletin will tell of it
        report_failure(layout, context.as_of, damage.message, mail=context.email and not context.rehearsal)
        return problems
    if problems:
        with suppress(Exception):
            with opened(layout) as reopened:
                bookkeeping.add_problems(reopened, context.run_id, problems)
            replace_copy(layout)
    return problems


def _make_copies(context: Context) -> tuple[Problem, ...]:
    """Both at once. The analysts' copy is read through, and the backup is kept only if that finds no damage."""
    layout = context.layout
    publish = partial(attempt, partial(replace_copy, layout), NOT_PUBLISHED, layout)
    if not _takes_backup(context):
        return publish().problems

    with meanwhile(publish) as published:

        def require_no_damage() -> None:
            published.result()
            require_unmarked(layout)

        back_up = partial(backups.back_up, layout, context.settings.backup, context.as_of, require_no_damage)
        backed_up = attempt(back_up, NOT_BACKED_UP, layout)
    return (*published.result().problems, *backed_up.problems)


def close_and_publish(store: Store, open_store: ExitStack, context: Context) -> None:
    _close(store, open_store, context)
    replace_copy(context.layout)


def _close(store: Store, open_store: ExitStack, context: Context) -> None:
    with open_store:
        prepare_for_analysts(store, context.settings)
