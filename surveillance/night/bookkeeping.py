"""The tables runs and monitor_runs: what each run did, and what a replay needs to do it again."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from importlib.metadata import version

import sqlalchemy as sa

from surveillance.bulletin import MonitorResult
from surveillance.core.formats import one_line
from surveillance.core.messages import Message
from surveillance.core.problems import Problem
from surveillance.settings import Settings
from surveillance.store import Relation, Store, now
from surveillance.store.migrations import LATEST_FORMAT
from surveillance.store.tables import IS_NIGHT, loads, monitor_runs, runs


@dataclass(frozen=True)
class Checksum:
    signals: int
    checksum: str


@dataclass(frozen=True)
class LastNight:
    as_of: date
    records_until: date | None


def begin_run(store: Store, settings: Settings, as_of: date, rehearsal: bool) -> int:
    """The new run's id."""
    with store.transaction():
        # We hold the lock, so a run that is still marked as running was killed.
        store.execute(runs.update().where(runs.c.status == "running").values(status="interrupted"))
        run_id = store.last_id(runs.c.run_id) + 1
        store.execute(
            runs.insert().values(
                run_id=run_id,
                as_of=as_of,
                started_at=now(),
                status="running",
                rehearsal=rehearsal,
                version=version("surveillance"),
                format_version=LATEST_FORMAT,
                settings=settings.model_dump_json(),
            )
        )
    return run_id


def finish_monitor(store: Store, run_id: int, ran: MonitorResult, signals: Relation) -> None:
    digest = checksum_of(store, signals, ran.monitor.name)
    store.execute(
        monitor_runs.insert().values(
            run_id=run_id,
            monitor=ran.monitor.name,
            periods=ran.periods,
            records_until=ran.records_until,
            signals=digest.signals,
            checksum=digest.checksum,
        )
    )


def finish_run(store: Store, run_id: int, headline: Message, problems: Sequence[Problem]) -> None:
    store.execute(
        _change(run_id).values(
            finished_at=now(),
            status="partial" if problems else "ok",
            load_id=store.last_id(loads.c.load_id),
            headline=str(headline),
            problems=_in_words(problems),
        )
    )


def add_problems(store: Store, run_id: int, problems: Sequence[Problem]) -> None:
    """To a run that is finished."""
    if problems:
        earlier = store.scalar(sa.select(runs.c.problems).where(runs.c.run_id == run_id)) or []
        store.execute(_change(run_id).values(status="partial", problems=[*earlier, *_in_words(problems)]))


def fail_run(store: Store, run_id: int, cause: Message) -> None:
    unfinished = _change(run_id).where(runs.c.status == "running")
    store.execute(unfinished.values(status="failed", finished_at=now(), problems=[str(cause)]))


def _change(run_id: int) -> sa.Update:
    return runs.update().where(runs.c.run_id == run_id)


def _in_words(problems: Sequence[Problem]) -> list[str]:
    return [one_line(problem.detail) for problem in problems]


def checksum_of(store: Store, signals: Relation, monitor: str) -> Checksum:
    return store.select("night/checksum", signals=signals, monitor=monitor).one(Checksum)


def signals_of_run(store: Store, signals: Relation, run_id: int, *, in_order: bool = False) -> Relation:
    return store.select("night/signals_of_run", signals=signals, run_id=run_id, in_order=in_order)


def has_night(store: Store, as_of: date) -> bool:
    return store.scalar(sa.select(runs.c.run_id).where(IS_NIGHT, runs.c.as_of == as_of).limit(1)) is not None


def last_night_of(store: Store, monitor: str, before: date) -> LastNight | None:
    """The last night, before a date, on which the monitor ran."""
    nights = (
        sa.select(runs.c.as_of, monitor_runs.c.records_until)
        .join_from(monitor_runs, runs, monitor_runs.c.run_id == runs.c.run_id)
        .where(IS_NIGHT, monitor_runs.c.monitor == monitor, runs.c.as_of < before)
        .order_by(runs.c.as_of.desc(), runs.c.run_id.desc())
    )
    return next(iter(store.fetch(nights.limit(1), LastNight)), None)
