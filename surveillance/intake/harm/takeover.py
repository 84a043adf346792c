"""A file whose rows take the place of other people's, because two senders use the same ids."""

from dataclasses import dataclass

from surveillance.core.messages import Counted, Message
from surveillance.intake.harm.change import Change, Harm
from surveillance.intake.refusal import quoted


@dataclass(frozen=True)
class _Traits:
    """The fields that tell whether two rows with one id are of one person."""

    fields: tuple[str, ...]
    date: str  # the most telling of them
    far_days: int  # a correction seldom moves that date further


_TRAITS = {
    "cases": _Traits(("onset_date", "area", "sex", "age", "person_id"), "onset_date", far_days=60),
    "persons": _Traits(("birth_date", "follow_up_start", "area", "sex"), "birth_date", far_days=366),
}


@dataclass(frozen=True)
class _Overlap:
    """The ids that the file shares with one feed's earlier rows: see overlaps.sql."""

    feed: str
    shared: int
    unlike: int
    strangers: int


@dataclass(frozen=True)
class _FeedRows:
    feed: str
    rows: int


def check(change: Change) -> list[Harm]:
    if not change.file.report.replaced:
        return []
    if change.kind.name == "counts":
        return _totals_taken_over(change)
    if change.kind.name not in _TRAITS:
        return []
    overlaps = change.select("overlaps", key=change.kind.key, traits=_TRAITS[change.kind.name]).rows(_Overlap)
    return [_ids_taken_over(change, overlap) for overlap in overlaps if _is_takeover(change, overlap)]


def _is_takeover(change: Change, overlap: _Overlap) -> bool:
    """The less it is known that there are two senders, the more the rows must differ."""
    feed = change.file.feed
    most_are_strangers = overlap.strangers >= 3 and overlap.strangers > overlap.shared / 2
    if overlap.feed == feed.name:
        # Where each file is the whole truth, new numbers lose nothing.
        return most_are_strangers and not feed.replace

    most_are_unlike = overlap.unlike > overlap.shared / 2
    if _are_two_senders(change, overlap.feed):
        return most_are_unlike and (overlap.unlike >= 2 or overlap.strangers >= 1)
    return most_are_strangers or (most_are_unlike and overlap.unlike >= 10)


def _are_two_senders(change: Change, other_feed: str) -> bool:
    """The kind's own feed is anybody's: history and corrections that are loaded by hand go there."""
    return len({change.file.feed.name, other_feed, change.kind.name}) == 3


def _ids_taken_over(change: Change, overlap: _Overlap) -> Harm:
    feed = change.file.feed
    what = Counted(
        "harm_takeover",
        "It overwrites {count:whole} record of the feed {other} with one that has the same {id} but looks like "
        "someone else's.",
        "It overwrites {count:whole} records of the feed {other} with ones that have the same {id} but look like "
        "other people's.",
        overlap.unlike,
        other=quoted(overlap.feed),
        id=change.kind.id_field,
    )
    if feed.name in (overlap.feed, change.kind.name):
        remedy = Message(
            "harm_takeover_own_feed",
            "To keep two senders' ids apart, give each a [[feed]] with an id_prefix. "
            "Ids that start again in each file need --id-prefix, with a new one each time.",
        )
    else:
        remedy = Message(
            "harm_takeover_prefix",
            "To keep the senders' ids apart, set id_prefix = {prefix} in the [[feed]] named {feed}.",
            prefix=quoted(f"{feed.name}-"),
            feed=quoted(feed.name),
        )
    return Harm("takeover", what, remedy)


def _totals_taken_over(change: Change) -> list[Harm]:
    """Counts with no area are the whole site's, so two districts' files would be taken for each other's corrections."""
    if "area" in change.file.fields:
        return []
    remedy = Message(
        "harm_totals_remedy", 'If each sender counts its own area, give each [[feed]] set = {{ area = "NAME" }}.'
    )
    harms = []
    for other in change.select("feeds_that_lost_rows").rows(_FeedRows):
        if _are_two_senders(change, other.feed):
            what = Counted(
                "harm_totals",
                "It names no area, so it overwrites {count:whole} count of the feed {other}.",
                "It names no area, so it overwrites {count:whole} counts of the feed {other}.",
                other.rows,
                other=quoted(other.feed),
            )
            harms.append(Harm("takeover", what, remedy))
    return harms
