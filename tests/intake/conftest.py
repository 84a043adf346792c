import pytest

from surveillance.core.errors import InputError
from surveillance.intake import Reading, read_records
from surveillance.text.tables import plain


@pytest.fixture
def file(tmp_path):
    def write(content, name="file.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def read(file):
    """The named columns of a source's records, as tuples; or as bare values for one column."""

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
