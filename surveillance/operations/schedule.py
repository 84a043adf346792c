"""`schedule`: staying up, running each night when it is due, and trying again what failed."""

import logging
import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from threading import Event

from apscheduler.executors.pool import ThreadPoolExecutor
from apscheduler.schedulers.background import BackgroundScheduler
from apscheduler.triggers.base import BaseTrigger
from filelock import FileLock, Timeout

from surveillance.core.errors import InputError, SurveillanceError
from surveillance.core.failures import describe
from surveillance.core.files import PRIVATE_FILE, private_folder
from surveillance.core.layout import Layout
from surveillance.core.messages import verbatim
from surveillance.mail.outbox import deliver, waiting
from surveillance.night.failures import report_failure, traces
from surveillance.operations.child import run_in_child
from surveillance.operations.timetable import local, night_due
from surveillance.settings import Settings, read_sound_settings
from surveillance.store.access import reading_without_waiting, writing

log = logging.getLogger(__name__)

# Between nights it looks this often for changed settings, waiting mail, and a night missed while the machine slept.
LOOK_EVERY = timedelta(seconds=30)

_LONG_AGO = datetime.min.replace(tzinfo=UTC)


@dataclass
class _Retry:
    """Waits that double from the first to the longest."""

    first: timedelta
    longest: timedelta
    wait: timedelta = timedelta()
    at: datetime = _LONG_AGO

    def put_off(self) -> None:
        self.wait = min(max(2 * self.wait, self.first), self.longest)
        self.at = datetime.now(UTC) + self.wait

    def reset(self) -> None:
        self.wait, self.at = timedelta(), _LONG_AGO


class Watch:
    """Does whatever is due, each time that it is asked to look."""

    def __init__(self, layout: Layout, settings: Settings) -> None:
        self.layout, self.settings = layout, settings
        self.stopping = Event()
        self._night = _Retry(timedelta(minutes=5), timedelta(hours=2))
        self._mail = _Retry(timedelta(minutes=1), timedelta(hours=1))
        self._said: dict[str, str] = {}

    def next_time(self, after: datetime) -> datetime:
        return self.settings.schedule.next_after(after, self.settings.site.zone)

    def look(self) -> None:
        try:
            self._reread_settings()
            due, mail_waits = self._ask_store()
            if self.stopping.is_set():
                return
            if max(due, self._night.at) <= datetime.now(UTC):
                self._run_night(due)
            elif mail_waits and self._mail.at <= datetime.now(UTC):
                self._retry_mail()
            elif not mail_waits:
                self._mail.reset()
            if due > datetime.now(UTC):
                self._night.reset()
                self._say("next", f"The next night is at {local(due, self.settings)}.")
        except Exception as failure:
            self._say("fault", what_failed := f"The scheduler could not do its work. {describe(failure)}")
            report_failure(self.layout, self.settings.site.today(), verbatim(what_failed))

    def _say(self, topic: str, news: str) -> None:
        """Log it, unless it is what was last said on the topic."""
        if self._said.get(topic) != news:
            self._said[topic] = news
            log.info("%s", news)

    def _reread_settings(self) -> None:
        try:
            settings = read_sound_settings(self.layout.settings)
        except InputError as fault:
            self._say("settings", f"{fault} Nights will fail until this is mended.")
            return
        for mistake in settings.mistakes:
            self._say(f"mistake in {mistake.name}", f"{mistake.message} Nights will run without that part.")
        if self._said.pop("settings", None) or settings != self.settings:
            log.info("The settings have changed.")
            self.settings = settings
            self._night.reset()
            self._mail.reset()

    def _ask_store(self) -> tuple[datetime, bool]:
        """When a night is due, and whether mail is waiting."""
        try:
            with reading_without_waiting(self.layout) as (store, idle):
                return night_due(store, self.settings), bool(store and idle and waiting(store, self.settings))
        except SurveillanceError as failure:  # the night will meet the same fault, and mail it
            self._say("fault", str(failure))
            return night_due(None, self.settings), False

    def _run_night(self, due: datetime) -> None:
        as_of, known = self.settings.site.today(), traces(self.layout)
        late = datetime.now(UTC) - due > 2 * LOOK_EVERY
        log.info("Running the night of %s%s.", as_of, f", due since {local(due, self.settings)}" if late else "")
        ending = run_in_child(self.layout, self.settings.schedule.timeout_minutes, self.stopping)
        self._mail.put_off()
        if self._ask_store()[0] > due:
            log.info("The night of %s is done.", as_of)
            self._night.reset()
        elif self.stopping.is_set():
            log.info("The night of %s was cut short. It will run when the scheduler starts again.", as_of)
        else:
            self._night_failed(as_of, ending, reported=traces(self.layout) != known)

    def _night_failed(self, as_of: date, ending: str, *, reported: bool) -> None:
        if not reported:
            log.error("%s", ending)
            report_failure(self.layout, as_of, verbatim(ending))
        self._night.put_off()
        self._night.at = min(self._night.at, self.next_time(datetime.now(UTC)))
        log.error("The night of %s failed. It will be tried again at %s.", as_of, local(self._night.at, self.settings))

    def _retry_mail(self) -> None:
        self._mail.put_off()
        with writing(self.layout, self.settings) as store:
            for problem in deliver(store, self.settings).problems:
                log.warning("%s", problem)


class _Looks(BaseTrigger):  # type: ignore[misc]
    """Fires at each time on the schedule as it now stands, and every so often in between."""

    def __init__(self, watch: Watch) -> None:
        self.watch = watch

    def get_next_fire_time(self, previous_fire_time: datetime | None, now: datetime) -> datetime:
        now = now.astimezone(UTC)  # local times do not order on the night that the clocks go back
        return now if previous_fire_time is None else min(self.watch.next_time(now), now + LOOK_EVERY)


def serve(layout: Layout) -> None:
    """Run until SIGTERM or Ctrl-C."""
    try:
        watch = Watch(layout, read_sound_settings(layout.settings))
    except InputError as fault:  # after a reboot, nobody is there to read it
        report_failure(layout, datetime.now().astimezone().date(), verbatim(f"The scheduler could not start. {fault}"))
        raise
    logging.getLogger("apscheduler").setLevel(logging.ERROR)  # it warns of each look skipped while a night runs
    scheduler = BackgroundScheduler(
        timezone=watch.settings.site.zone,
        executors={"default": ThreadPoolExecutor(1)},
        job_defaults={"misfire_grace_time": None, "coalesce": True, "max_instances": 1},
    )
    scheduler.add_job(watch.look, _Looks(watch))
    with _alone(layout), _stop_signals() as received:
        log.info('Watching %s: "%s" in %s.', layout.root, watch.settings.schedule.cron, watch.settings.site.timezone)
        scheduler.start()
        while not received:
            time.sleep(0.2)
        log.info("Stopping.")
        watch.stopping.set()
        scheduler.shutdown(wait=True)
    log.info("Stopped.")


@contextmanager
def _alone(layout: Layout) -> Iterator[None]:
    try:
        held = FileLock(private_folder(layout.private) / "schedule.lock", mode=PRIVATE_FILE).acquire(timeout=0)
    except Timeout:
        raise SurveillanceError(f"A scheduler is already running for {layout.root}.") from None
    with held:
        yield


@contextmanager
def _stop_signals() -> Iterator[list[int]]:
    """A list that the signals join. A handler that took a lock, as Event.set does, could deadlock."""
    received: list[int] = []
    stops = (signal.SIGTERM, signal.SIGINT)
    before = [signal.signal(stop, lambda number, _: received.append(number)) for stop in stops]
    try:
        yield received
    finally:
        for stop, handler in zip(stops, before, strict=True):
            signal.signal(stop, handler)
