from contextlib import nullcontext

import pytest

from surveillance import intake
from surveillance.core.errors import InputError
from surveillance.intake import Reading, read_records, records
from surveillance.store.connection import connect
from surveillance.text.tables import plain
from tests.sites import TrialSite


class OpenSite(TrialSite):
    """A site whose store stays open, and is never published: that would take most of a small load's time."""

    def __init__(self, path, store):
        super().__init__(path)
        self.store = store

    def load(self, kind, *sources, **options):
        return intake.load(self.store, self.layout, self.settings, kind, sources, **options)

    def load_inbox(self):
        return intake.load_inbox(self.store, self.layout, self.settings)

    def undo(self, load_id):
        return intake.undo(self.store, load_id)

    def loads(self):
        return intake.list_loads(self.store)

    def rows(self, relation, columns="*", where="true"):
        found = self.store.duckdb.sql(f"SELECT {columns} FROM {relation} WHERE {where} ORDER BY ALL").df()
        return [tuple(row.values()) for row in plain(found)]


@pytest.fixture
def open_site(site):
    with connect(site.layout.database) as store:
        store.execute("SET threads = 1")
        yield OpenSite(site.path, store)


@pytest.fixture(scope="session")
def memory():
    """One database in memory for all the tests that read a file, as opening one takes a third of their time."""
    with connect(None) as store:
        store.execute("SET threads = 1")
        store.run("macros/condition_key")
        yield store


@pytest.fixture
def file(tmp_path):
    def write(content, name="file.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def read(file, memory, monkeypatch):
    """The named columns of a source's records, as tuples; or as bare values for one column."""
    monkeypatch.setattr(records, "connect", lambda _: nullcontext(memory))

    def chosen(source, kind, columns, week=None, **reading):
        source = file(source) if isinstance(source, str | bytes) else source
        found = plain(read_records(source, kind, Reading(**reading), week=week)[columns.split()])
        return [tuple(row.values()) if len(row) > 1 else row[columns] for row in found]

    return chosen


@pytest.fixture
def refusal(read):
    def message(source, kind, **options):
        with pytest.raises(InputError) as refused:
            read(source, kind, "", **options)
        return str(refused.value)

    return message


@pytest.fixture
def warnings_of(open_site, file):
    """The warnings of a dry run, as one text."""

    def warned(content, kind, **options):
        source = file(content) if isinstance(content, str) else content
        (report,) = open_site.load(kind, source, dry_run=True, **options)
        return "\n".join(report.warnings)

    return warned


@pytest.fixture
def offered(read):
    """The flags of each remedy that a refusal offers."""

    def flags(source, kind, **options):
        with pytest.raises(InputError) as refused:
            read(source, kind, "", **options)
        return [list(remedy.flags) for remedy in refused.value.remedies]

    return flags
