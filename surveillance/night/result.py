"""What a run tells its caller."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

from surveillance.core.formats import one_line
from surveillance.core.messages import Message
from surveillance.core.problems import Outcome
from surveillance.night.commit import Committed
from surveillance.night.context import Context


@dataclass(frozen=True)
class Night:
    """What a run did."""

    run_id: int
    as_of: date
    rehearsal: bool
    status: str
    """Either "ok", or "partial" if some part failed."""
    headline: str
    bulletin: Path
    problems: tuple[str, ...]
    """What failed, in sentences."""
    mail_problems: tuple[str, ...] = ()
    exit_status: int = 0
    """The command's: 2 if a setting is wrong, else 1 if anything failed, else 0."""


def night_of(context: Context, committed: Outcome[Committed], mailed: Outcome[list[Message]]) -> Night:
    problems = [*committed.problems, *mailed.problems]
    unsent = mailed.result
    exit_statuses = [problem.exit_status for problem in problems]
    return Night(
        run_id=context.run_id,
        as_of=context.as_of,
        rehearsal=context.rehearsal,
        status="partial" if problems else "ok",
        headline=str(committed.result.headline),
        bulletin=committed.result.page,
        problems=tuple(one_line(problem.detail) for problem in problems),
        mail_problems=tuple(map(str, unsent)),
        exit_status=max(exit_statuses, default=1 if unsent else 0),
    )
