"""A site: a folder of settings, records, bulletins and reports."""

from contextlib import AbstractContextManager
from datetime import date, datetime
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from surveillance.core.errors import InputError
from surveillance.core.layout import Layout
from surveillance.settings import Settings, read_settings, read_sound_settings
from surveillance.store import Store, as_known, current_as_of, reading, writing
from surveillance.store.known import shadowed

if TYPE_CHECKING:
    import pandas as pd

    from surveillance.clusters import ClusterKeywords, ClusterResult
    from surveillance.intake import LoadKeywords, LoadReport
    from surveillance.night import Night


class Site:
    """The site in a folder. It holds nothing open between calls, and reads its settings afresh for each."""

    def __init__(self, path: str | PathLike[str] = ".") -> None:
        self._layout = Layout(Path(path).absolute())

    @classmethod
    def create(cls, path: str | PathLike[str]) -> "Site":
        """Make an empty site."""
        from surveillance.operations.founding import found_site

        site = cls(path)
        found_site(site._layout)
        return site

    def __repr__(self) -> str:
        return f"Site({str(self.path)!r})"

    @property
    def path(self) -> Path:
        return self._layout.root

    def _settings(self) -> Settings:
        return read_sound_settings(self._layout.settings)

    def _reading(self) -> AbstractContextManager[Store]:
        self._settings()  # says so if the folder is not a site
        return reading(self._layout)

    def load(
        self, kind: str, *sources: "str | PathLike[str] | pd.DataFrame", **options: "Unpack[LoadKeywords]"
    ) -> "list[LoadReport]":
        """Check and store records: all of the sources, or none. The options are the flags of `surveillance load`."""
        from surveillance import intake

        settings = read_settings(self._layout.settings)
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

        with self._reading() as store:
            return intake.list_loads(store)

    def run(self, as_of: date | str | None = None, *, email: bool = True, resend: bool = False) -> "Night":
        """Run one night. A part that fails is among the result's `problems`; only a total failure raises."""
        from surveillance.night import run_night

        return run_night(self._layout, _day(as_of), email=email, resend=resend)

    def replay(self, run_id: int) -> "pd.DataFrame":
        """A past run's signals, worked out again. Raises unless they come out the same."""
        from surveillance.night import replay

        with self._reading() as store:
            return replay(store, run_id)

    def alerts(self, *, only_open: bool = False) -> "pd.DataFrame":
        """The alerts, the open and strongest first."""
        from surveillance.alerts import list_alerts

        with self._reading() as store:
            return list_alerts(store, only_open=only_open)

    def respond(
        self,
        alert_id: int,
        action: str,
        *,
        note: str | None = None,
        by: str | None = None,
        since: date | str | None = None,
        until: date | str | None = None,
    ) -> None:
        """Keep what a person did about an alert: acknowledge, note, outbreak, false_alarm, mute or unmute."""
        from surveillance.alerts import respond
        from surveillance.bulletin import write_archive

        settings = self._settings()
        with writing(self._layout, settings) as store:
            respond(store, settings, alert_id, action, note=note, by=by, since=_day(since), until=_day(until))
            write_archive(store, self._layout, settings)

    def history(self, alert_id: int) -> "pd.DataFrame":
        """What happened to an alert, who did it, and when."""
        from surveillance.alerts import history_of

        with self._reading() as store:
            return history_of(store, alert_id)

    def cases(self, alert_id: int) -> "pd.DataFrame":
        """The cases behind an alert."""
        from surveillance.alerts import cases_behind

        with self._reading() as store:
            return cases_behind(store, self._settings(), alert_id)

    def query(self, sql: str) -> "pd.DataFrame":
        """Run one read-only statement on the tables and views."""
        from surveillance.store.query import query

        self._settings()
        return query(self._layout, sql)

    def relapse(self, study: str) -> "pd.DataFrame":
        """A study's indicators. Its report is written to reports/<study>/index.html."""
        from surveillance.relapse import study_indicators

        return study_indicators(self._layout, self._settings(), study)

    def backtest(
        self,
        monitor: str,
        *,
        years: int = 3,
        outbreaks: int = 400,
        seed: int = 1,
        changes: dict[str, Any] | None = None,
    ) -> "pd.DataFrame":
        """Each method's record on the site's past, with `changes` to the monitor's settings.

        Its page is written to reports/backtest-<monitor>/index.html.
        """
        from surveillance.backtest import Trial, backtest, with_changes, write_report
        from surveillance.core.options import parse

        settings = self._settings()
        chosen = with_changes(settings.monitor(monitor), changes or {})
        trial = parse(Trial, {"years": years, "outbreaks": outbreaks, "seed": seed}, "backtest")
        with (
            reading(self._layout) as store,
            as_known(store, settings, as_of := current_as_of(store, settings)) as snapshot,
            shadowed(snapshot),
        ):
            result = backtest(store, chosen, settings, as_of, trial)
        write_report(result, self._layout.report(f"backtest-{monitor}"))
        return result.summary

    def cluster(
        self, method: str, *, alert: int | None = None, **options: "Unpack[ClusterKeywords]"
    ) -> "ClusterResult":
        """As `surveillance.cluster`, on the site's records of `condition` or on the cases behind an alert."""
        from surveillance.clusters import cluster_on_site
        from surveillance.store.snapshot import everything_stored

        behind = None if alert is None else (alert, self.cases(alert))
        settings = self._settings()
        with reading(self._layout) as store:
            snapshot = everything_stored(store, settings, settings.site.today())
            return cluster_on_site(snapshot, method, options, behind)


def _day(given: date | str | None) -> date | None:
    if isinstance(given, str):
        try:
            return date.fromisoformat(given)
        except ValueError:
            raise InputError(f'"{given}" is not a date such as 2024-03-31.') from None
    return given.date() if isinstance(given, datetime) else given
