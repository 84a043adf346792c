"""Where files and rows are put when the inbox is done with them."""

from itertools import count
from pathlib import Path

from surveillance.core.files import private_folder
from surveillance.core.layout import Layout

LOADED = "loaded"
REJECTED = "rejected"
REASONS = ".reasons.txt"
BAD_ROWS = ".bad-rows.csv"

_LONGEST_NAME = 180  # bytes, leaving room for what is added


def free_place(layout: Layout, shelf: str, kind: str, name: str) -> Path:
    """A path for the file that takes no other's place: cases.csv, then cases.2.csv."""
    folder = private_folder(layout.inbox / shelf / kind)
    stem, dot, suffixes = name.encode(errors="replace")[-_LONGEST_NAME:].decode(errors="ignore").partition(".")
    places = (folder / f"{stem}{f'.{copy}' * (copy > 1)}{dot}{suffixes}" for copy in count(1))
    return next(place for place in places if not place.exists())
