"""The SQL of --compute. It sees one row's cells, and nothing else.

DuckDB parses it, each node of the tree must be of a sort listed here, and what runs is that tree written out again.
"""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from surveillance.core.errors import SettingError, nearest
from surveillance.core.messages import Message, verbatim
from surveillance.store import Store
from surveillance.store.statements import Sql

Node = dict[str, Any]

_NODES = {"CONSTANT", "COLUMN_REF", "FUNCTION", "OPERATOR", "COMPARISON", "CONJUNCTION", "BETWEEN", "CASE", "CAST"}
_TYPES = {
    *("VARCHAR", "BOOLEAN", "DATE", "TIME", "TIMESTAMP", "INTERVAL"),
    *("TINYINT", "SMALLINT", "INTEGER", "BIGINT", "HUGEINT", "DECIMAL", "FLOAT", "DOUBLE"),
}
_SIGNS = {"||", "+", "-", "*", "/", "//", "%", "^", "**", "~~", "!~~", "~~*", "!~~*", "^@"}  # ~~ is LIKE
# Each gives the same answer for the same cells, on any day and any machine.
_FUNCTIONS = {
    *("nullif", "greatest", "least", "concat", "concat_ws", "length", "len", "lower", "upper", "strip_accents"),
    *("trim", "ltrim", "rtrim", "lpad", "rpad", "left", "right", "substr", "substring", "replace", "translate"),
    *("split_part", "string_split", "str_split", "split", "reverse", "printf", "format", "md5", "sha256"),
    *("contains", "starts_with", "ends_with", "prefix", "suffix", "position", "strpos", "instr"),
    *("regexp_extract", "regexp_replace", "regexp_matches", "regexp_full_match", "list_value"),
    *("abs", "sign", "round", "floor", "ceil", "ceiling", "trunc", "sqrt", "pow", "power", "exp", "ln", "log", "mod"),
    *("strptime", "try_strptime", "strftime", "make_date", "last_day", "epoch_ms"),
    *("date_part", "date_trunc", "date_diff", "datediff", "date_sub", "date_add"),
    *("year", "quarter", "month", "week", "day", "isoyear", "isodow", "dayofweek", "dayofyear"),
    *("to_years", "to_months", "to_weeks", "to_days", "to_hours", "to_minutes", "to_seconds"),
}


@dataclass(frozen=True)
class Expression:
    sql: Sql  # on the raw table's columns
    positions: list[int]  # of the columns that it reads
    is_a_column: bool
    alternatives: list["Expression"]  # the arguments, if the whole is a coalesce


def parse_expression(store: Store, field: str, text: str, position_of: Callable[[str], int]) -> Expression:
    """`position_of` finds a column by its name, or raises."""
    tree = _parsed(store, field, f"SELECT {text}")
    bare = _parsed(store, field, "SELECT 1")
    if len(tree["statements"]) != 1 or _clauses(tree) != _clauses(bare) or len(_selected(tree)) != 1:
        raise _refusal(field, Message("compute_not_one_expression", "it must be one expression, with no clause."))

    (root,) = _selected(tree)
    nodes = list(_nodes(root))
    for node in nodes:
        _require_harmless(field, node)
    for node in nodes:
        node["alias"] = ""
        if node["class"] == "COLUMN_REF":
            node["column_names"] = [f"c{position_of('.'.join(node['column_names']))}"]

    def written(node: Node, alternatives: list[Expression]) -> Expression:
        _selected(bare)[:] = [node]
        select = store.select("intake/compute/written", tree=json.dumps(bare)).value()
        read = [int(each["column_names"][0][1:]) for each in _nodes(node) if each["class"] == "COLUMN_REF"]
        sql = Sql(f"({select.removeprefix('SELECT ')})")
        return Expression(sql, list(dict.fromkeys(read)), node["class"] == "COLUMN_REF", alternatives)

    arguments = root["children"] if root["type"] == "OPERATOR_COALESCE" else []
    return written(root, [written(argument, []) for argument in arguments])


def _parsed(store: Store, field: str, select: str) -> Node:
    tree: Node = json.loads(store.select("intake/compute/parsed", select=select).value())
    if tree["error"] and tree["error_type"] == "parser":
        advice = Message(
            "compute_syntax",
            "{cause}. Put text in 'single quotes', and a header with spaces or signs in \"double quotes\".",
            cause=verbatim(tree["error_message"]),
        )
        raise _refusal(field, advice)
    tree.setdefault("statements", [])  # there are none if one is no SELECT
    return tree


def _selected(tree: Node) -> list[Node]:
    selected: list[Node] = tree["statements"][0]["node"]["select_list"]
    return selected


def _clauses(tree: Node) -> Node:
    clauses: Node = tree["statements"][0]["node"]
    return clauses | {"select_list": None}


def _nodes(tree: object) -> Iterator[Node]:
    """Every expression in the tree, under whatever key it hangs."""
    if isinstance(tree, dict):
        if "class" in tree:
            yield tree
        tree = list(tree.values())
    if isinstance(tree, list):
        for branch in tree:
            yield from _nodes(branch)


def _require_harmless(field: str, node: Node) -> None:
    if node["class"] not in _NODES:
        cause = Message("compute_beyond_row", "it can read only the cells of one row: no subquery, window or *.")
        raise _refusal(field, cause)
    if node["class"] == "CAST" and node["cast_type"]["id"] not in _TYPES:
        cause = Message("compute_type", "it can cast only to text, numbers, truth values, and dates without a zone.")
        raise _refusal(field, cause)
    if node["class"] == "FUNCTION":
        name = node["function_name"]
        is_known = name.lower() in _FUNCTIONS or name in _SIGNS
        if node["catalog"] or node["schema"] not in ("", "main") or not is_known:
            cause = Message(
                "compute_function",
                "{name} is not among the functions of text, numbers and dates that it can call.{hint}",
                name=".".join(filter(None, (node["catalog"], node["schema"], name))),
                hint=nearest(name, _FUNCTIONS, cutoff=0.8),
            )
            raise _refusal(field, cause)


def _refusal(field: str, cause: Message) -> SettingError:
    return SettingError(Message("compute_refused", "--compute {field}: {cause}", field=field, cause=cause))
