"""--save-feed: a load's flags become a [[feed]], which claims the files that are named like its own."""

import os
import re
from collections.abc import Sequence
from glob import escape
from pathlib import Path

from surveillance.core.errors import SurveillanceError
from surveillance.core.messages import Message
from surveillance.intake.feeds import fits
from surveillance.intake.formats import Source, name_of
from surveillance.intake.refusal import quoted
from surveillance.intake.report import LoadReport
from surveillance.settings import Settings
from surveillance.settings.feed import Feed
from surveillance.settings.writing import write_feed

_ENDING = re.compile(r"(\.[a-z]\w{0,6})+$", re.IGNORECASE)
_NUMBERS = re.compile(r"\d+(?:[-_. T]\d+)*")


def save_feed(path: Path, settings: Settings, feed: Feed, sources: Sequence[Source], report: LoadReport) -> None:
    """Add the feed, or bring the saved one up to date, and say so in the report.

    A database's address and query are no keys of a feed, so no password can be written.
    """
    others = [each for each in settings.feeds if each.kind == feed.kind and each.name != feed.name]
    is_new = all((each.kind, each.name) != (feed.kind, feed.name) for each in settings.feeds)
    names = [name_of(source) for source in sources if isinstance(source, str | os.PathLike) and source != "-"]
    if is_new and feed.files == "*":
        feed = feed.model_copy(update={"files": _pattern_for(names, [each.files for each in others])})

    try:
        write_feed(path, feed)
    except OSError as failure:
        raise SurveillanceError(
            Message(
                "feed_not_saved",
                "The records were loaded, but the feed could not be saved in {file}: {cause}.",
                file=path.name,
                cause=failure.strerror,
            )
        ) from None

    report.notes.append(str(_saved(feed, path)))
    for rival in others:
        if "*" not in (rival.files, feed.files) and any(fits(name, rival.files) for name in names):
            warning = Message(
                "feed_has_rival",
                "The feed {rival} claims this file's name too. Narrow its `files`, or the inbox cannot choose.",
                rival=quoted(rival.name),
            )
            report.warnings.append(str(warning))


def _pattern_for(names: list[str], taken: list[str]) -> str:
    """The next file is named like these, but for its numbers. "*" would put these flags on every sender's files."""
    if not names:
        return ""
    stem = _ENDING.sub("", names[0])
    ending = names[0].removeprefix(stem)
    candidates = ["[0-9]*".join(map(escape, _NUMBERS.split(stem))) + ending, escape(names[0])]
    if start := os.path.commonprefix(names):  # noqa: RUF071 - these are names, and not paths
        candidates.append(f"{escape(start)}*{ending}")

    # One for region2.csv must not also claim region1.csv, if that is another feed's.
    theirs = [pattern.replace("*", "") for pattern in taken]
    for pattern in candidates:
        claims_theirs = any(fits(name, pattern) or fits(name + ending, pattern) for name in theirs)
        if not claims_theirs and all(fits(name, pattern) for name in names):
            return pattern
    return ""


def _saved(feed: Feed, path: Path) -> Message:
    if not feed.files:
        return Message(
            "feed_saved_by_name",
            "Saved the feed {name} in {file}. Next time, pass --feed {name}.",
            name=quoted(feed.name),
            file=path.name,
        )
    return Message(
        "feed_saved",
        "Saved the feed {name} in {file}. Files named {pattern} now need no flags, by hand or in the inbox.",
        name=quoted(feed.name),
        file=path.name,
        pattern=quoted(feed.files),
    )
