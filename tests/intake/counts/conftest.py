from datetime import date

import pytest

from surveillance.core.errors import InputError
from surveillance.store import as_known
from tests.tiny import answer


class Tables:
    """Loads counts of flu, written with a row between each pair of bars."""

    def __init__(self, site, file):
        self.site, self.file = site, file

    def load(self, text, **options):
        content = text if isinstance(text, bytes) else "\n".join(row.strip() for row in text.split("|"))
        (report,) = self.site.load("counts", self.file(content), **{"set": {"condition": "flu"}, **options})
        return report

    def refusal(self, text, **options):
        with pytest.raises(InputError) as refused:
            self.load(text, **options)
        assert self.stored("*") == []
        return refused.value

    def remedies(self, text, **options):
        return [" ".join(remedy.flags) for remedy in self.refusal(text, **options).remedies]

    def stored(self, columns, where="true"):
        return self.site.rows("counts", columns, where)

    def in_time(self, column="observed"):
        return [value for _, value in self.stored(f"period_start, {column}")]

    def windows(self, columns, period="week"):
        with as_known(self.site.store, self.site.settings, date(2025, 1, 1)) as snapshot:
            rows = answer(snapshot["window_counts"], f"period, {columns}")
        return [row[1:] for row in rows if row[0] == period]


@pytest.fixture
def tables(open_site, file):
    return Tables(open_site, file)
