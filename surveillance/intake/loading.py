"""Loading: all of the sources or none, in one transaction."""

import logging
import re
import shutil
from collections.abc import Callable, Sequence
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from surveillance.core.errors import InputError
from surveillance.core.files import private_folder, write_atomically
from surveillance.core.layout import Layout
from surveillance.intake import aside
from surveillance.intake.faults import bad_rows_as_csv, refusal_of_bad_rows
from surveillance.intake.feeds import feed_of
from surveillance.intake.formats import Query, Source, name_of
from surveillance.intake.headers import Wanted
from surveillance.intake.kinds import Kind, kind_named
from surveillance.intake.merging import Incoming, merge, record, widen
from surveillance.intake.refusal import RefusedError, quoted
from surveillance.intake.report import LoadReport
from surveillance.intake.staging import LONG_LOAD_ROWS, Batch, accept, stage, workspace
from surveillance.settings import Settings
from surveillance.settings.feed import Feed, ReadingKeywords, column_name
from surveillance.store import Store, now

log = logging.getLogger(__name__)

_NEW_CONDITIONS_COMPARED = 100
_VAGUE_IDS = ("id", "identificador", "record_id")


class LoadKeywords(ReadingKeywords, total=False):
    """The flags of `surveillance load`, as keywords. None leaves a matter to the saved feed."""

    feed: str | None
    replace: bool | None
    skip_bad: bool | None
    dry_run: bool
    url: str | None
    sql: str | None
    # The other keys of a [[feed]] change nothing here. They are taken so that a whole table can be passed.
    name: str | None
    files: str | None
    silent_after_days: int | None


class _DryRunError(Exception):
    """Rolls the transaction back."""


def load(
    store: Store,
    layout: Layout,
    settings: Settings,
    kind: str,
    sources: Sequence[Source],
    *,
    feed: str | None = None,
    dry_run: bool = False,
    url: str | None = None,
    sql: str | None = None,
    **options: Any,
) -> list[LoadReport]:
    """The options are those of a [[feed]], and win over the saved ones. The store must not be in a transaction."""
    if (url is None) != (sql is None):
        raise InputError("--from and --sql go together.")
    if url is not None and sql is not None:
        sources = [*sources, Query(url, sql)]
    if not sources:
        raise InputError("Name a file to load, or pass --from and --sql.")
    chosen = kind_named(kind)
    try:
        feeds = [feed_of(settings, kind, name_of(source), feed, options) for source in sources]
        return load_files(store, layout, settings, chosen, list(zip(sources, feeds, strict=True)), dry_run=dry_run)
    except RefusedError as refusal:
        raise RefusedError(refusal.source, refusal.summary, f"{refusal} Nothing was loaded.") from None


def load_files(
    store: Store,
    layout: Layout,
    settings: Settings,
    kind: Kind,
    sources: list[tuple[Source, Feed]],
    *,
    dry_run: bool = False,
    receipt: str | None = None,
    once_read: Callable[[], None] = lambda: None,
) -> list[LoadReport]:
    """`once_read` may raise, to call the load off before anything is stored."""
    scratch = layout.private / "intake"
    shutil.rmtree(scratch, ignore_errors=True)  # what a killed load left
    with workspace(store, private_folder(scratch)) as folder:
        store.run("intake/site_spellings")
        files = []
        for number, (source, feed) in enumerate(sources, start=1):
            batch = stage(store, source, Wanted((kind,), feed), folder, settings.site.week, feed.name)
            files.append(_admit(store, batch, feed, f"intake_file_{number}", lasting=number < len(sources)))
        once_read()
        whole_truths = {feed.name for _, feed in sources if feed.replace}
        for name in whole_truths:
            own = [file for file in files if file.report.feed == name]
            if not any(file.entries for file in own):
                raise RefusedError(own[0].report.source, "it has no rows, so --replace would withdraw the whole feed.")
        with suppress(_DryRunError), store.transaction():
            load_ids = _store(store, kind, files, whole_truths, receipt)
            if dry_run:
                raise _DryRunError
            # Before the commit: a row must never be skipped without a trace.
            for file, load_id in zip(files, load_ids, strict=True):
                file.report.load_id = load_id
                file.report.skipped_to = _set_bad_rows_aside(layout, file)
    return [file.report for file in files]


def _admit(store: Store, batch: Batch, feed: Feed, relation: str, *, lasting: bool) -> Incoming:
    entries = batch.cells.entries - batch.bad - batch.repeats
    if batch.bad and not (feed.skip_bad and entries and not feed.replace):
        advice = "Correct the file."
        if feed.skip_bad and feed.replace:
            advice += " With --replace no row can be skipped: its record would be withdrawn."
        elif entries and not feed.replace:
            advice = "Correct the file, or pass --skip-bad to load the good rows."
        raise refusal_of_bad_rows(store, batch, advice)

    notes, implied = batch.notes + _lookalikes(store, batch), {}
    if batch.kind.name == "episodes" and "end_date" not in batch.fields:
        implied["end_date"] = "start_date"
        notes.append("No column holds end_date, so each episode lasts one day.")
    if batch.kind.name == "counts":
        implied = {"absent_is_zero": str(feed.absent_is_zero)} | ({} if "area" in batch.fields else {"area": "'all'"})
    accept(store, batch, relation, implied, lasting=lasting)
    report = LoadReport(None, batch.kind.name, feed.name, batch.source, columns=batch.readings, notes=notes)
    report.read, report.skipped = batch.cells.entries, batch.bad
    bad_rows = bad_rows_as_csv(store, batch) if batch.bad else None
    id_column = batch.cells.columns.fields.get("case_id") if "case_id" not in feed.map else None
    id_is_a_guess = id_column is not None and column_name(batch.raw.headers[id_column]) in _VAGUE_IDS
    return Incoming(relation, batch.columns + list(implied), entries, report, bad_rows, id_is_a_guess)


def _lookalikes(store: Store, batch: Batch) -> list[str]:
    """A misspelt condition splits a series. Only a person can tell it from one that is truly new."""
    conditions = store.rows("intake/condition_names") if "condition" in batch.fields else []
    names = [row.condition for row in conditions]
    new = [place for place, row in enumerate(conditions) if row.is_new][:_NEW_CONDITIONS_COMPARED]
    alike = [(names[place], get_close_matches(names[place], names[:place], n=1, cutoff=0.85)) for place in new]
    return [
        f"The new condition {quoted(name)} is kept apart from {quoted(found[0])}." for name, found in alike if found
    ][:5]


def _store(store: Store, kind: Kind, files: list[Incoming], whole_truths: set[str], receipt: str | None) -> range:
    first = store.next_id("loads", "load_id")
    load_ids = range(first, first + len(files))
    last_of_feed = {file.report.feed: file for file in files}
    widen(store, kind, files)
    for file, load_id in zip(files, load_ids, strict=True):
        report = file.report
        if file.entries > LONG_LOAD_ROWS:
            log.info("%s: storing %s rows.", report.source, f"{file.entries:,}")
        merge(store, kind, file, load_id, whole_truth=bool(whole_truths))
        if report.feed in whole_truths and last_of_feed[report.feed] is file:
            report.removed = store.value(
                "intake/withdraw", kind=kind.name, feed=report.feed, first_load_id=first, load_id=load_id, at=now()
            )
        record(store, report, load_id, receipt=receipt)
    return load_ids


def _set_bad_rows_aside(layout: Layout, file: Incoming) -> Path | None:
    if file.bad_rows is None:
        return None
    stem = re.sub(r"[^\w-]+", "-", file.report.source.partition(".")[0])[:40]
    path = layout.inbox / aside.REJECTED / file.report.kind / f"{stem}.load-{file.report.load_id}{aside.BAD_ROWS}"
    return write_atomically(path, file.bad_rows)
