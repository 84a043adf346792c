"""One night, from the inbox to the mail.

Everything is worked out in TEMP tables, then stored in one transaction with the mail that tells of it.
So a night that is killed leaves no alert that nobody will hear of, and the next run simply does it again.
"""

import logging
from dataclasses import dataclass, replace
from datetime import date, timedelta
from importlib.metadata import version
from pathlib import Path

from surveillance.bulletin.archive import write_archive
from surveillance.bulletin.assembly import Briefing
from surveillance.bulletin.content import Bulletin
from surveillance.bulletin.editions import Press
from surveillance.bulletin.mailing import Letter, post, write_letters
from surveillance.core.errors import InputError, SurveillanceError
from surveillance.core.files import write_atomically
from surveillance.core.layout import Layout
from surveillance.mail.outbox import deliver
from surveillance.mail.smtp import on_the_wire
from surveillance.night.failures import describe, report_failure
from surveillance.night.pruning import prune
from surveillance.night.work import Work
from surveillance.settings import read_night_settings
from surveillance.settings.monitor import Monitor
from surveillance.store import Store, as_known, now, writing
from surveillance.store.known import shadowed
from surveillance.store.runs import latest_night

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Night:
    """What a run did."""

    run_id: int
    as_of: date
    rehearsal: bool
    status: str
    """Either "ok", or "partial" if a file, monitor or study failed."""
    headline: str
    bulletin: Path
    problems: tuple[str, ...]
    """What failed, in sentences. The bulletin has them too."""
    mail_problems: tuple[str, ...] = ()


def run_night(layout: Layout, as_of: date | None = None, *, email: bool = True, resend: bool = False) -> Night:
    """Raises SurveillanceError if there is no bulletin at all, having mailed word of it."""
    today, rehearsal = now().date(), False
    try:
        settings, faults = read_night_settings(layout.settings)
        today = settings.site.today()
        with writing(layout, settings) as store:
            rehearsal = _is_rehearsal(store, as_of, today)
            work = Work(store, layout, settings, as_of or today, rehearsal)
            for name, fault in faults:
                work.fail("a setting is wrong", f"{fault} That part did not run.", name)
            run_id = _begin(work)
            try:
                return _carry_out(work, run_id, email=email, resend=resend)
            except Exception as failure:
                # Raised once the store is closed, so that the analysts' copy shows the failed run.
                fatal = failure
                failed = {"status": "failed", "finished_at": now(), "problems": [describe(failure)]}
                store.update("runs", {"run_id": run_id, "status": "running"}, **failed)
        raise fatal
    except Exception as failure:
        if not rehearsal and layout.settings.parent.is_dir():
            report_failure(layout, as_of or today, describe(failure), mail=email)
        if isinstance(failure, SurveillanceError):
            raise
        raise SurveillanceError(f"The night failed. {describe(failure)}") from failure


def _is_rehearsal(store: Store, as_of: date | None, today: date) -> bool:
    latest = latest_night(store)
    if as_of is None:
        if latest and today < latest - timedelta(days=1):
            raise InputError(f"Today is {today} by this machine's clock, yet a night has run as of {latest}.")
        return False
    # A real night in the future would turn every night until then into a rehearsal. A day allows for time zones.
    return as_of > today + timedelta(days=1) or (latest is not None and as_of < min(latest, today))


def _begin(work: Work) -> int:
    store = work.store
    with store.transaction():
        store.run("night/begin")
        run_id = store.next_id("runs", "run_id")
        store.insert(
            "runs",
            run_id=run_id,
            as_of=work.as_of,
            started_at=now(),
            status="running",
            rehearsal=work.rehearsal,
            version=version("surveillance"),
            settings=work.settings.model_dump_json(),
        )
    return run_id


def _carry_out(work: Work, run_id: int, *, email: bool, resend: bool) -> Night:
    store, settings = work.store, work.settings
    work.load_inbox()
    with as_known(store, settings, work.as_of) as snapshot, shadowed(snapshot):
        work.check_feeds()
        work.assess_monitors()
        work.run_studies(snapshot)
        store.run(
            "alerts/group",
            as_of=work.as_of,
            rehearsal=work.rehearsal,
            methods=Monitor.known_methods,
            configured=[*(monitor.name for monitor in settings.monitors), *(each.monitor for each in work.failures)],
            completed=[each.monitor.name for each in work.assessed],
        )
        briefing, press = Briefing(work), Press()
        bulletin = briefing.bulletin()
        letters = [] if work.rehearsal else write_letters(bulletin, briefing, press, settings)
    page = _save(work, press.page(bulletin), letters)

    with store.transaction():
        night = _keep(work, run_id, bulletin, page)
        if email and settings.email:
            for letter in letters:
                post(store, letter, settings.email, run_id, resend=resend)
    if work.rehearsal:
        return night
    mail_problems = deliver(store, settings).problems if email else []
    prune(store, work.layout, settings, work.as_of)
    write_archive(store, work.layout, settings)
    return replace(night, mail_problems=tuple(mail_problems))


def _save(work: Work, page: str, letters: list[Letter]) -> Path:
    folder = work.layout.bulletin(work.as_of)
    for number, letter in enumerate(letters, start=1):
        write_atomically(folder / ("mail.eml" if number == 1 else f"mail-{number}.eml"), on_the_wire(letter.message))
    # What people were really told that night stays on record.
    beside_the_real_one = work.rehearsal and work.store.value("night/was_run", as_of=work.as_of)
    return write_atomically(folder / ("rehearsal.html" if beside_the_real_one else "index.html"), page)


def _keep(work: Work, run_id: int, bulletin: Bulletin, page: Path) -> Night:
    store = work.store
    store.run("night/keep", run_id=run_id, rehearsal=work.rehearsal)
    for each in work.assessed:
        (digest,) = store.rows("night/checksum", monitor=each.monitor.name)
        reach = {"periods": each.periods, "records_until": each.records_until}
        store.insert("monitor_runs", run_id=run_id, monitor=each.monitor.name, **reach, **digest._asdict())
    problems = [failure.finding.sentence for failure in work.failures]
    status = "partial" if problems else "ok"
    store.update(
        "runs",
        {"run_id": run_id},
        finished_at=now(),
        status=status,
        load_id=store.next_id("loads", "load_id") - 1,
        headline=bulletin.headline,
        problems=problems,
    )
    return Night(run_id, work.as_of, work.rehearsal, status, bulletin.headline, page, tuple(problems))
