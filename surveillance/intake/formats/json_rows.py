"""JSON: a list of objects, such a list inside one object, or one object on each line."""

import glob
import re

from surveillance.intake import limits
from surveillance.intake.formats.encodings import Text
from surveillance.intake.formats.raw import Raw, Request
from surveillance.intake.refusal import RefusedError, explained
from surveillance.store import DATABASE_ERRORS

_SHAPE = "the JSON should be a list of objects, or one object on each line."


def is_json(opening: str) -> bool:
    return bool(re.match(r'\s*(\{\s*["}]|\[\s*[{\[\]])', opening))


def read(text: Text, request: Request) -> Raw:
    store, path = request.store, text.path
    limits.check_size(request.source, size := path.stat().st_size, limits.IN_MEMORY_BYTES)
    with path.open("rb") as file:
        marked = file.read(3) == b"\xef\xbb\xbf"
        if marked or glob.escape(str(path)) != str(path):
            file.seek(3 * marked)
            (path := request.folder / "json").write_bytes(file.read())
    # One object may hold the whole table, and DuckDB sets aside room for the largest that it is told to expect.
    one_each_line = text.opening.lstrip().startswith("[") or re.match(r"\s*\{.*\}\s*\n\s*\{", text.opening)
    largest = limits.LINE_BYTES if one_each_line else max(size + 1, limits.LINE_BYTES)
    try:
        store.run("intake/read_json", path=path, largest=largest, listed=text.opening.lstrip().startswith("["))
    except DATABASE_ERRORS as failure:
        detail = re.search(r"at byte \d+ in (record/value|line) \d+", str(failure))
        raise explained(
            request.source, "the JSON is cut short or damaged.", f"({detail[0]})" if detail else ""
        ) from None

    keys = [row.key for row in store.rows("intake/json_keys")]
    if None in keys:
        raise RefusedError(request.source, _SHAPE)
    if not keys:
        raise RefusedError(request.source, "the JSON holds no records.")
    limits.check_columns(request.source, len(keys))
    store.run("intake/json_cells", pointers=["/" + key.replace("~", "~0").replace("/", "~1") for key in keys])
    return Raw(keys, first_row=1)
