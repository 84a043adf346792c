"""Cases without an id that were loaded by hand, and come again under a feed's name. Each feed would count them."""

from dataclasses import dataclass

from surveillance.core.messages import Message
from surveillance.intake.harm.change import Change, Harm
from surveillance.intake.refusal import quoted

_FEWEST_ROWS = 10
# Two senders' cases agree now and then by chance, but not nearly all of them.
_LEAST_SHARE = 0.9


@dataclass(frozen=True)
class _Repeats:
    """See repeats.sql."""

    feed: str
    cases: int
    repeated: int


def check(change: Change) -> list[Harm]:
    file = change.file
    if change.kind.name != "cases" or "case_id" in file.fields or file.report.added < _FEWEST_ROWS:
        return []
    harms = []
    for other in change.select("repeats", columns=file.columns, unnamed=change.kind.name).rows(_Repeats):
        is_all_of_theirs = other.repeated >= max(_FEWEST_ROWS, _LEAST_SHARE * other.cases)
        if is_all_of_theirs and other.repeated > file.report.added / 2:
            what = Message(
                "harm_repeats",
                "It repeats {rows:whole} cases of the feed {other}. They have no id, so they count twice.",
                rows=other.repeated,
                other=quoted(other.feed),
            )
            remedy = Message(
                "harm_repeats_remedy", "Keep them in one feed: undo the other load, which `surveillance loads` lists."
            )
            harms.append(Harm("doubling", what, remedy))
    return harms
