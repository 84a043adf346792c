"""A real site, with shorthand for tiny tables and their answers."""

import io

import pandas as pd

from surveillance.layout import Layout
from surveillance.reporting.tables import plain
from surveillance.settings import read_settings
from surveillance.site import Site
from surveillance.store import writing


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

    def rows(self, relation, columns="*", where="true"):
        """Sorted tuples, with dates in ISO form and None for a blank."""
        found = self.query(f"SELECT {columns} FROM {relation} WHERE {where} ORDER BY ALL")
        return [tuple(row.values()) for row in plain(found)]
