"""The rules that let a SQL file be read alone."""

import re

from surveillance.core.layout import KINDS, SQL
from surveillance.store.views import views

FILES = {
    file.relative_to(SQL).as_posix(): re.sub("--.*", "", file.read_text(encoding="utf-8"))
    for file in sorted(SQL.rglob("*.sql"))
    if file.parent.name != "migrations"
}
MOST_STEPS = 6


def breaking(pattern, files=FILES):
    assert files
    return [name for name, code in files.items() if re.search(pattern, code)]


def test_no_file_makes_a_temporary_relation_for_another_to_find():
    assert breaking(r"(?i)CREATE\s+(OR\s+REPLACE\s+)?TEMP(ORARY)?\s+(TABLE|VIEW)") == []


def test_records_are_read_through_a_snapshot_or_a_value_and_never_by_a_bare_name():
    records = [*KINDS, "calendar", *(view.name for view in views() if view.name != "muted_series")]
    bare = [
        f"{name}: {relation}"
        for name, code in FILES.items()
        if not name.startswith(("views/", "macros/"))
        for relation in re.findall(rf"(?:FROM|JOIN)\s+({'|'.join(records)})\b", code)
        if not re.search(rf"\b{relation} AS \(", code)  # a step of its own
    ]
    assert bare == []


def test_a_file_has_few_steps():
    steps = {
        name: len(re.findall(r"(?m)^(?:WITH )?\w+(?: \(.*\))? AS (?:\w+ )*\(", code)) for name, code in FILES.items()
    }
    assert max(steps.values()) >= 3
    assert {name: count for name, count in steps.items() if count > MOST_STEPS} == {}
