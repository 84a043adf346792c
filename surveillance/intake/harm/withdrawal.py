"""A file that is given as its feed's whole truth, but is only a part of it: cut short, filtered, or out of date."""

from dataclasses import dataclass

from surveillance.core.messages import Message, sentences
from surveillance.intake.harm.change import Change, Harm
from surveillance.intake.refusal import quoted

_FEWEST_ROWS = 5
_MANY_ROWS = 20
_MOST_DAYS_BACK = 7

_REMEDY = Message("harm_withdrawal_remedy", "Ask the sender for the whole export.")


@dataclass(frozen=True)
class _Withdrawn:
    """See withdrawn.sql."""

    older: int
    newer: int
    days_back: int
    vanished_field: str | None
    vanished_rows: int


def check(change: Change) -> list[Harm]:
    report, kind = change.file.report, change.kind
    if not change.file.feed.replace or report.removed < _FEWEST_ROWS:
        return []
    groups = [field for field in ("condition", "area") if field in change.file.fields]
    withdrawn = change.select("withdrawn", date=kind.date_field, groups=groups).one(_Withdrawn)
    before = change.select("rows_before").value()
    # A changed case with no id is withdrawn and added, and a moving window gains at one end what it loses at the other.
    shrinkage = report.removed - report.added

    sign = _block_lost(withdrawn, shrinkage, before)
    if sign is None and not _is_much(shrinkage, before):
        return []
    what = Message(
        "harm_withdrawal",
        "It withdraws {rows:whole} of the {before:whole} rows of the feed {feed}, and may be cut short.",
        rows=report.removed,
        before=before,
        feed=quoted(change.file.feed.name),
    )
    return [Harm("withdrawal", sentences(what, sign), _REMEDY)]


def _is_much(shrinkage: int, before: int) -> bool:
    """In a small feed, a few deletions are a large share."""
    if shrinkage >= _MANY_ROWS:
        return shrinkage > before / 5
    return shrinkage >= _FEWEST_ROWS and shrinkage > before / 3


def _block_lost(withdrawn: _Withdrawn, shrinkage: int, before: int) -> Message | None:
    """Ordinary deletions are scattered. A block may be a small share of the feed, and yet hide an outbreak."""
    if withdrawn.newer >= _MANY_ROWS and withdrawn.days_back > _MOST_DAYS_BACK:
        return Message("harm_ends_early", "It ends {days:whole} days earlier than they do.", days=withdrawn.days_back)
    if withdrawn.older >= _MANY_ROWS and withdrawn.older > before / 2:
        return Message("harm_starts_late", "Most of them are older than its first row.")
    # If the feed has not shrunk, the rows have only moved to another name.
    if withdrawn.vanished_rows >= _MANY_ROWS and shrinkage > withdrawn.vanished_rows / 2:
        return Message("harm_group_lost", "It lacks a whole {field} that they have.", field=withdrawn.vanished_field)
    return None
