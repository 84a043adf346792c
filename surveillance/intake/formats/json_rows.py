"""JSON: a list of objects, such a list inside one object, or one object on each line."""

import codecs
import glob
import re
from contextlib import ExitStack
from pathlib import Path

from surveillance.core.messages import Message
from surveillance.intake import limits
from surveillance.intake.formats.base import RawTable, ReadContext, Text, TextFormat
from surveillance.intake.refusal import RefusedError, explained
from surveillance.store import DATABASE_ERRORS, Table


def is_json(opening: str) -> bool:
    return bool(re.match(r'\s*(\{\s*["}]|\[\s*[{\[\]])', opening))


def read(text: Text, context: ReadContext) -> RawTable:
    store, source = context.store, context.source
    with ExitStack() as kept:
        objects = _objects(text, context, kept)
        keys = store.select("intake/read/json_keys", objects=objects).values()
        if None in keys:
            summary = Message("json_not_objects", "the JSON should be a list of objects, or one object on each line.")
            raise RefusedError(source, summary)
        if not keys:
            raise RefusedError(source, Message("json_empty", "the JSON holds no records."))
        limits.check_columns(source, len(keys))

        pointers = ["/" + key.replace("~", "~0").replace("/", "~1") for key in keys]
        cells = store.select("intake/read/json_cells", objects=objects, pointers=pointers)
        return RawTable(context.workspace.keep(cells, "raw"), keys)


def _objects(text: Text, context: ReadContext, kept: ExitStack) -> Table:
    """One row for each record, in a table that `kept` owns."""
    store, size = context.store, text.path.stat().st_size
    limits.check_size(context.source, size, limits.IN_MEMORY_BYTES)
    is_list = text.opening.lstrip().startswith("[")
    one_on_each_line = re.match(r"\s*\{.*\}\s*\n\s*\{", text.opening)
    # One object may hold the whole table, and DuckDB sets aside room for the largest that it is told to expect.
    largest = limits.LINE_BYTES if is_list or one_on_each_line else max(size + 1, limits.LINE_BYTES)

    path = _fit_for_duckdb(text.path, context.folder / "json")
    values = store.select("intake/read/json_values", path=path, largest=largest, is_list=is_list)
    try:
        objects = kept.enter_context(values.as_table("objects"))
    except DATABASE_ERRORS as failure:
        where = re.search(r"at byte \d+ in (record/value|line) \d+", str(failure))
        summary = Message("json_damaged", "the JSON is cut short or damaged.")
        detail = Message("json_damaged_at", "({where})", where=where[0]) if where else None
        raise explained(context.source, summary, detail) from None
    if is_list:
        return objects
    unwrapped = kept.enter_context(store.select("intake/read/json_unwrapped", objects=objects).as_table("objects"))
    return unwrapped if unwrapped.count() else objects


def _fit_for_duckdb(path: Path, spare: Path) -> Path:
    """The file, or a copy: with no byte-order mark, and under a name that is no pattern."""
    with path.open("rb") as file:
        is_marked = file.read(3) == codecs.BOM_UTF8
    if not is_marked and glob.escape(str(path)) == str(path):
        return path
    spare.write_bytes(path.read_bytes().removeprefix(codecs.BOM_UTF8))
    return spare


FORMAT = TextFormat(
    title="JSON, JSON Lines",
    help=Message("json_help", "a list of objects, or one on each line"),
    suffixes=(".json", ".jsonl"),
    recognises=is_json,
    read=read,
)
