"""A site: a folder of settings, records, bulletins and reports."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from surveillance.layout import Layout
from surveillance.settings import Settings, read_settings
from surveillance.store import as_known, current_as_of, reading, writing

if TYPE_CHECKING:
    import pandas as pd

    from surveillance.intake import LoadReport

    from surveillance.jobs.clusters import ClusterResult


class Site:
    """The site in a folder. It holds nothing open between calls, and reads its settings afresh for each."""

    def __init__(self, path: str | PathLike[str] = ".") -> None:
        self._layout = Layout(Path(path).absolute())

    def __repr__(self) -> str:
        return f"Site({str(self.path)!r})"

    @property
    def path(self) -> Path:
        return self._layout.root

    def _settings(self) -> Settings:
        return read_settings(self._layout.settings)

    def load(self, kind: str, *sources: "str | PathLike[str] | pd.DataFrame", **options: Any) -> "list[LoadReport]":
        """Check and store records: all of the sources, or none. The options are the flags of `surveillance load`."""
        from surveillance import intake

        settings = self._settings()
        with writing(self._layout, settings) as store:
            return intake.load(store, self._layout, settings, kind, sources, **options)

    def undo(self, load_id: int) -> "LoadReport":
        """Withdraw what a load brought, and put back what it replaced."""
        from surveillance import intake

        with writing(self._layout, self._settings()) as store:
            return intake.undo(store, load_id)

    def loads(self) -> "pd.DataFrame":
        """One row for each load, with what it changed."""
        from surveillance import intake

        self._settings()
        with reading(self._layout) as store:
            return intake.list_loads(store)

    def query(self, sql: str) -> "pd.DataFrame":
        """Run one read-only statement on the tables and views."""
        from surveillance.store.query import query

        self._settings()
        return query(self._layout, sql)

    def relapse(self, study: str) -> "pd.DataFrame":
        """A study's indicators. Its report is written to reports/<study>/index.html."""
        from surveillance.jobs.studies import run_study, write_report

        settings = self._settings()
        chosen = settings.study(study)
        with reading(self._layout) as store, as_known(store, settings, as_of := current_as_of(store, settings)):
            result = run_study(store, chosen, settings, as_of)
        write_report(result, self._layout.report(chosen.name))
        return result.indicators

    def cluster(self, method: str, *, alert: int | None = None, **options: Any) -> "ClusterResult":
        """As `surveillance.cluster`, on the site's records of `condition` or on the cases behind an alert."""
        from surveillance.jobs.clusters.stored import cluster_stored

        self._settings()
        behind = None if alert is None else (alert, self.cases(alert))
        with reading(self._layout) as store:
            return cluster_stored(store, method, options, behind)
