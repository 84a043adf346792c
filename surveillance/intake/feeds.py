"""Which feed a file belongs to, and so how it is read."""

from collections.abc import Mapping
from fnmatch import fnmatchcase

from surveillance.core.errors import SettingError
from surveillance.core.messages import Message
from surveillance.core.options import parse
from surveillance.intake.refusal import RefusedError, quoted, quoted_list
from surveillance.settings import Settings
from surveillance.settings.feed import Feed


def feed_of(settings: Settings, kind: str, source: str, name: str | None, options: Mapping[str, object]) -> Feed:
    """The saved feed of that name, or else the one whose pattern fits the file; the options win over it."""
    of_kind = [feed for feed in settings.feeds if feed.kind == kind]
    if name is None:
        feed = _fitting(of_kind, source) or Feed(name=kind, kind=kind)
    else:
        feed = _named(of_kind, name) or parse(Feed, {"name": name, "kind": kind}, "--feed")
    return _overridden(feed, options)


def fits(name: str, pattern: str) -> bool:
    return fnmatchcase(name.casefold(), pattern.casefold())


def _fitting(feeds: list[Feed], source: str) -> Feed | None:
    fitting = [feed for feed in feeds if fits(source, feed.files)]
    best = [feed for feed in fitting if feed.files != "*"] or fitting
    if len(best) > 1:
        summary = Message(
            "several_feeds_fit",
            "it could be of the feeds {names}. Pass --feed, or give each its own `files`.",
            names=quoted_list([feed.name for feed in best]),
        )
        raise RefusedError(source, summary)
    return next(iter(best), None)


def _named(feeds: list[Feed], name: str) -> Feed | None:
    named = [feed for feed in feeds if feed.name.casefold() == name.casefold()]
    if len(named) > 1:
        raise SettingError(
            Message(
                "feed_named_twice",
                "surveillance.toml has more than one [[feed]] of {kind} named {name}.",
                kind=named[0].kind,
                name=quoted(name),
            )
        )
    return next(iter(named), None)


def _overridden(feed: Feed, options: Mapping[str, object]) -> Feed:
    given = {option: value for option, value in options.items() if value is not None}
    checked = parse(Feed, given | {"name": feed.name, "kind": feed.kind}, Message("load_options", "The options"))
    changes = {option: getattr(checked, option) for option in given}

    # These three go field by field, and each takes a field from the others.
    taken = {*checked.map, *checked.set, *checked.compute}
    for option in ("map", "set", "compute"):
        saved = {field: value for field, value in getattr(feed, option).items() if field not in taken}
        changes[option] = saved | getattr(checked, option)
    return feed.model_copy(update=changes)
