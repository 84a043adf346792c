"""Word of a night that failed. It relies on as little as it can, since anything may be what broke."""

import json
import logging
import re
import tomllib
import traceback
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime
from hashlib import sha256
from pathlib import Path
from typing import Any

import duckdb

from surveillance.core.errors import SurveillanceError
from surveillance.core.failures import disk_fault
from surveillance.core.files import PRIVATE_FILE, private_folder
from surveillance.core.formats import day
from surveillance.core.layout import Layout
from surveillance.mail.notices import send_notice
from surveillance.settings import read_settings
from surveillance.settings.email import Email
from surveillance.settings.site import encoding_of
from surveillance.store.connection import attach

log = logging.getLogger(__name__)

_PACKAGE = Path(__file__).parents[1]


@dataclass(frozen=True)
class Trace:
    """A failure, as a file beside the store. Its name says the most, since a full disk still takes an empty file."""

    file: Path
    as_of: date
    at: datetime
    mailed: bool
    what_failed: str


def describe(failure: BaseException) -> str:
    """A sentence that is fit for mail. The text of an unexpected error may quote a record, so it is left out."""
    if isinstance(failure, SurveillanceError):
        return str(failure)
    cause = getattr(failure, "orig", None) or failure  # SQLAlchemy wraps the driver's error
    if isinstance(cause, MemoryError | duckdb.OutOfMemoryException):
        return "The machine ran out of memory."
    if isinstance(cause, OSError) and cause.strerror:
        return f"{cause.filename}: {cause.strerror}." if cause.filename else f"{cause.strerror}."
    if fault := disk_fault(cause):
        return str(fault)
    frames = [frame for frame in traceback.extract_tb(failure.__traceback__) if _is_ours(Path(frame.filename))]
    places = [f"{Path(frame.filename).relative_to(_PACKAGE).as_posix()}:{frame.lineno}" for frame in frames[-3:]]
    where = f" at {', '.join(places)}" if places else ""
    return f"An unexpected {type(cause).__name__}{where}. Its text is left out, as it could quote a record."


def _is_ours(file: Path) -> bool:
    return file.is_relative_to(_PACKAGE) and file.name != "connection.py"  # every statement passes through there


def report_failure(layout: Layout, as_of: date, what_failed: str, *, mail: bool = True) -> None:
    """Leave a trace for `status`, and mail what failed, once for each date and failure. Never raises."""
    digest = sha256(re.sub(r"\.\w+\.draft|PID \d+", "", what_failed).encode(errors="replace")).hexdigest()[:12]
    unsent, mailed = (layout.private / f"failure-{as_of}-{digest}.{state}" for state in ("unsent", "mailed"))
    told = False
    with suppress(OSError):
        told = mailed.exists()
        if layout.settings.exists() or layout.private.exists():  # a mistyped --site gets no folder
            private_folder(layout.private)
            trace = mailed if told else unsent
            trace.touch(PRIVATE_FILE)
            trace.write_text(what_failed, encoding="utf-8", errors="replace")
    try:
        if mail and not told and _mail(layout, as_of, what_failed):
            with suppress(OSError):
                unsent.replace(mailed)
    except Exception as failure:
        log.error("Word of the failure could not be mailed. %s", describe(failure))


def traces(layout: Layout) -> list[Trace]:
    """The failures on record, oldest first."""
    found = []
    for file in layout.private.glob("failure-????-??-??-*"):
        with suppress(OSError, ValueError):
            at = datetime.fromtimestamp(file.stat().st_mtime, UTC)
            text = file.read_text(encoding="utf-8") or "The cause could not be written down: the disk may be full."
            found.append(Trace(file, date.fromisoformat(file.name[8:18]), at, file.suffix == ".mailed", text))
    return sorted(found, key=lambda trace: trace.at)


def _mail(layout: Layout, as_of: date, what_failed: str) -> bool:
    """Whether there is no point in trying again."""
    name, email = _salvage(layout)
    if email is None:
        return False
    subject = f"{name}, {day(as_of, year=False)}: the run FAILED"
    receipts = send_notice(email, subject, "failure", as_of=as_of, what_failed=what_failed, folder=layout.root)
    for address, receipt in receipts.items():
        if receipt.outcome == "sent":
            log.info("Word of the failure was mailed to %s.", address)
        else:
            log.error("Word of the failure did not reach %s. %s", address, receipt.reason)
    return any(receipt.outcome == "sent" for receipt in receipts.values())


def _salvage(layout: Layout) -> tuple[str, Email | None]:
    """The site's name and mail settings, from the best source that can be read."""
    with suppress(Exception):
        settings = read_settings(layout.settings)
        return settings.site.name, settings.email
    sources = list(_remains(layout))
    names = [site["name"] for source in sources if isinstance(site := source.get("site"), dict) and "name" in site]
    name = str(names[0]) if names else "Surveillance"
    tables = [table for source in sources if isinstance(table := source.get("email"), dict)]
    known = [field.alias or key for key, field in Email.model_fields.items()]
    for keys in (None, known, ["host", "port", "security", "ca_file", "from", "to", "user", "password_env"]):
        for table in tables:
            with suppress(ValueError):
                return name, Email.model_validate({key: table[key] for key in keys or table if key in table})
    return name, None


def _remains(layout: Layout) -> Iterator[dict[str, Any]]:
    """What can be read of each table of surveillance.toml, then the settings of the latest run."""
    with suppress(OSError):
        saved = layout.settings.read_bytes()
        text = saved.decode(encoding_of(saved), errors="replace")
        for table in re.split(r"(?m)^(?=[ \t]*\[)", text):
            yield _sound_part(table.splitlines())
    with suppress(Exception), attach(layout.analysts_copy) as store:
        yield json.loads(store.value("mail/last_settings"))


def _sound_part(lines: list[str]) -> dict[str, Any]:
    """The table as it is, or else without the one line that spoils it."""
    for spoilt in range(len(lines), 0, -1):
        with suppress(tomllib.TOMLDecodeError):
            return tomllib.loads("\n".join(lines[:spoilt] + lines[spoilt + 1 :]))
    return {}
