"""A real site, with shorthand for tiny tables and their answers."""

import io

import pandas as pd

from surveillance.core.layout import Layout
from surveillance.settings import read_settings
from surveillance.site import Site
from surveillance.store import writing
from surveillance.store.connection import attach
from surveillance.store.query import select_frame
from surveillance.text.tables import plain


def table(text):
    """Columns separated by spaces, under a header; "-" is a blank."""
    return pd.read_csv(io.StringIO(text.strip()), sep=r"\s+", dtype=str, na_values=["-"], keep_default_na=False)


class TrialSite(Site):
    @property
    def layout(self):
        return Layout(self.path)

    @property
    def settings(self):
        return read_settings(self.layout.settings)

    def configure(self, toml):
        self.path.mkdir(parents=True, exist_ok=True)
        self.layout.settings.write_text(toml, encoding="utf-8")

    def given(self, **kinds):
        """Load each kind from a DataFrame, a file or a tiny table. With none, only publish the settings."""
        for kind, rows in kinds.items():
            self.load(kind, table(rows) if isinstance(rows, str) else rows)
        if not kinds:
            with writing(self.layout, self.settings):
                pass

    def stored_rows(self, relation, columns="*", where="true"):
        """Sorted tuples from the store itself, with dates in ISO form and None for a blank."""
        with attach(self.layout.database) as store:
            return _tuples(select_frame(store, _sorted(relation, columns, where)))

    def rows(self, relation, columns="*", where="true"):
        """As `stored_rows`, having checked that the analysts' copy says the same."""
        stored = self.stored_rows(relation, columns, where)
        assert _tuples(self.query(_sorted(relation, columns, where))) == stored, "the copy and the store differ"
        return stored


def _sorted(relation, columns, where):
    return f"SELECT {columns} FROM {relation} WHERE {where} ORDER BY ALL"


def _tuples(frame):
    return [tuple(row.values()) for row in plain(frame)]
