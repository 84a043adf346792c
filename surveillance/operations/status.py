"""`status`: whether a site needs a person, as one row for each thing checked."""

import shutil
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from typing import Literal, NamedTuple

import pandas as pd

from surveillance.core.errors import SurveillanceError
from surveillance.core.formats import day, listed, number, one_line
from surveillance.core.layout import Layout
from surveillance.intake import rejected_files
from surveillance.mail.outbox import undelivered, waiting
from surveillance.monitors.feeds import feed_health
from surveillance.night.failures import traces
from surveillance.operations.timetable import local, night_due
from surveillance.settings import Settings, read_settings
from surveillance.store import DATABASE_ERRORS, Store, as_known, current_as_of
from surveillance.store.access import reading_without_waiting
from surveillance.store.connection import attach
from surveillance.store.migrations import is_outdated

# A night may start and end this long after its time before it counts as missed.
OVERDUE_AFTER = timedelta(hours=1)

# The store, its new copy and a backup are all on the disk at once; and a small site needs some room too.
ROOM_IN_STORES, LEAST_ROOM = 2, 50_000_000


class Check(NamedTuple):
    check: str
    state: Literal["ok", "problem"]
    detail: str


def check_site(layout: Layout) -> pd.DataFrame:
    settings = read_settings(layout.settings)
    try:
        with reading_without_waiting(layout) as (store, idle):
            checks = list(_in_store(store, idle, layout, settings))
    except SurveillanceError as failure:
        checks = [Check("store", "problem", str(failure)), *_failures(layout, None)]
    checks += [*_inbox(layout), _disk(layout)]
    return pd.DataFrame([check._replace(detail=one_line(check.detail)) for check in checks])


def _in_store(store: Store | None, idle: bool, layout: Layout, settings: Settings) -> Iterator[Check]:
    if store is None:
        older = "The database is of an older format. The next load or run upgrades it."
        in_use = "It is in use, and the analysts' copy cannot be read meanwhile."
        yield Check("store", "problem", f"{older if idle else in_use} Nights, feeds and mail could not be checked.")
        return
    yield _copy(store, layout) if idle else Check("store", "ok", "In use, so these checks read the analysts' copy.")
    yield from _last_night(store, layout, settings)
    yield _next_night(store, settings)
    yield from _feeds(store, settings)
    yield from _mail(store, settings)


def _copy(store: Store, layout: Layout) -> Check:
    progress, name = tuple(store.rows("operations/progress")[0]), layout.analysts_copy.name
    stale = Check("store", "problem", f"{name}, the analysts' copy, is behind the store. A load or run replaces it.")
    if not layout.analysts_copy.exists():
        return stale if any(progress) else Check("store", "ok", "Empty.")
    try:
        with attach(layout.analysts_copy) as copy:
            if is_outdated(copy) or tuple(copy.rows("operations/progress")[0]) != progress:
                return stale
    except DATABASE_ERRORS:
        return Check("store", "ok", f"{name} could not be compared with it; an analyst may have it open for writing.")
    return Check("store", "ok", "The analysts' copy is up to date.")


def _last_night(store: Store, layout: Layout, settings: Settings) -> Iterator[Check]:
    last = next(iter(store.rows("operations/last_night", carried_through=False)), None)
    if last is None:
        yield Check("last run", "ok", "No night has run yet.")
    else:
        # We hold the lock or read a published copy, so a run that is still "running" has died.
        status = "interrupted" if last.status == "running" else last.status
        found = f" ({last.headline})" if last.headline else ""
        opening = f"{last.as_of}, started {local(last.started_at, settings)}: {status}{found}."
        detail = " ".join([opening, *(last.problems or [])])
        if ahead := last.as_of > settings.site.today() + timedelta(days=1):
            detail += " That date is still to come. Check this machine's clock."
        yield Check("last run", "ok" if status == "ok" and not ahead else "problem", detail)
    good = store.rows("operations/last_night", carried_through=True)
    yield from _failures(layout, good[0].finished_at if good else None)


def _failures(layout: Layout, mended_at: datetime | None) -> Iterator[Check]:
    for trace in traces(layout):
        if mended_at is None or trace.at > mended_at.replace(tzinfo=UTC):
            told = "" if trace.mailed else " Nobody was mailed about it."
            yield Check("failure", "problem", f"{trace.as_of}: {trace.what_failed}{told}")


def _next_night(store: Store, settings: Settings) -> Check:
    now, due = datetime.now(UTC), night_due(store, settings)
    coming = settings.schedule.next_after(now, settings.site.zone)
    # A site that was first used today has not missed this morning's night.
    first_use = store.value("operations/first_use")
    owed = first_use and (
        store.rows("operations/last_night", carried_through=True)
        or settings.schedule.next_after(first_use.replace(tzinfo=UTC), settings.site.zone) < now - OVERDUE_AFTER
    )
    if owed and due < now - OVERDUE_AFTER:
        detail = f"Overdue since {local(due, settings)}. Is the scheduler running?"
        return Check("next run", "problem", f"{detail} The next on the schedule is {local(coming, settings)}.")
    return Check("next run", "ok", f"{local(coming, settings)}.")


def _feeds(store: Store, settings: Settings) -> Iterator[Check]:
    as_of = current_as_of(store, settings)
    with as_known(store, settings, as_of) as snapshot:
        feeds = feed_health(snapshot)
    for feed in feeds:
        loaded = f", last loaded {local(feed.last_load, settings)}" if feed.last_load else ""
        detail = f"{feed.feed}: records up to {feed.last_record}{loaded}. {feed.problem.detail if feed.problem else ''}"
        yield Check("feed", "problem" if feed.problem else "ok", detail)


def _mail(store: Store, settings: Settings) -> Iterator[Check]:
    if settings.email is None:
        yield Check("mail", "ok", "There is no [email], so bulletins are only saved.")
        return
    problems = undelivered(store, settings) + [
        f"The bulletin of {day(mail.as_of)} is waiting to be sent to {listed(mail.recipients)}. {mail.reason or ''}"
        for mail in waiting(store, settings)
    ]
    yield from [Check("mail", "problem", problem) for problem in problems] or [Check("mail", "ok", "None is waiting.")]


def _inbox(layout: Layout) -> list[Check]:
    rejected = [
        Check("inbox", "problem", f"{each.file} was rejected. {each.problem}") for each in rejected_files(layout)
    ]
    return rejected or [Check("inbox", "ok", "No file is in inbox/rejected.")]


def _disk(layout: Layout) -> Check:
    free = shutil.disk_usage(layout.private if layout.private.exists() else layout.root).free
    needed = max(LEAST_ROOM, ROOM_IN_STORES * layout.database.stat().st_size if layout.database.exists() else 0)
    if free < needed:
        return Check("disk", "problem", f"{number(free / 1e6)} MB is free. A night may need {number(needed / 1e6)} MB.")
    return Check("disk", "ok", f"{number(free / 1e9)} GB is free.")
