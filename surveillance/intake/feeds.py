"""Which feed a file belongs to, and so how it is read."""

from collections.abc import Mapping
from fnmatch import fnmatchcase
from typing import Any

from surveillance.core.errors import InputError
from surveillance.core.options import parse
from surveillance.intake.refusal import RefusedError, listed, quoted
from surveillance.settings import Settings
from surveillance.settings.feed import Feed


def feed_of(settings: Settings, kind: str, source: str, name: str | None, options: Mapping[str, Any]) -> Feed:
    """The saved feed of that name, or else the one whose pattern fits the file; the options win over it."""
    saved = [feed for feed in settings.feeds if feed.kind == kind]
    if name is None:
        fitting = [feed for feed in saved if fnmatchcase(source.casefold(), feed.files.casefold())]
        saved = [feed for feed in fitting if feed.files != "*"] or fitting
        if len(saved) > 1:
            names = listed([feed.name for feed in saved])
            raise RefusedError(source, f"it could be of the feeds {names}. Pass --feed, or give each its own `files`.")
    else:
        saved = [feed for feed in saved if feed.name.casefold() == name.casefold()]
        if len(saved) > 1:
            raise InputError(f"surveillance.toml has more than one [[feed]] of {kind} named {quoted(name)}.")

    base = saved[0] if saved else parse(Feed, {"name": kind if name is None else name, "kind": kind}, "--feed")
    given = {option: value for option, value in options.items() if value is not None}
    checked = parse(Feed, given | {"name": base.name, "kind": kind}, "The options")
    overridden = checked.map.keys() | checked.set.keys()
    return base.model_copy(
        update={option: getattr(checked, option) for option in given}
        | {
            "map": {field: column for field, column in base.map.items() if field not in overridden} | checked.map,
            "set": {field: value for field, value in base.set.items() if field not in overridden} | checked.set,
        }
    )
