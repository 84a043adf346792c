"""The night's two steps that write its bulletin. If either fails, a notice goes in its place."""

from functools import partial

from surveillance.bulletin import Draft, Editions, NightResults, draft_editions, notice_instead, write_editions
from surveillance.core.messages import Message
from surveillance.core.problems import Outcome, Problem, attempt
from surveillance.night.context import Context

_NO_BULLETIN = Problem(
    Message("brief_no_bulletin", "the bulletin could not be written"),
    Message(
        "no_bulletin",
        "The night ran, but its bulletin could not be written. This is not an all-clear: "
        "`surveillance alerts --open` lists the open alerts.",
    ),
)


def draft_bulletin(results: NightResults, context: Context) -> Outcome[Draft | None]:
    drafted = attempt(partial(draft_editions, results, context.layout), _NO_BULLETIN, context.layout)
    return drafted.result or Outcome(None, drafted.problems)


def write_bulletin(draft: Outcome[Draft | None], context: Context) -> Outcome[Editions]:
    """Its problems are those of both steps. It asks nothing of the store."""
    if draft.result is None:
        return _notice(draft.problems, context)
    written = attempt(partial(write_editions, draft.result, context.layout), _NO_BULLETIN, context.layout)
    editions = written.result or _notice(written.problems, context)
    return Outcome(editions.result, (*draft.problems, *editions.problems))


def _notice(failure: tuple[Problem, ...], context: Context) -> Outcome[Editions]:
    return Outcome(notice_instead(context.settings, context.as_of, failure[0]), failure)
