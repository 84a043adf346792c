"""The settings of a site as a whole."""

import tomllib
from collections import Counter
from datetime import date, datetime
from pathlib import Path
from typing import Any, Self
from zoneinfo import ZoneInfo, available_timezones

from pydantic import Field, field_validator, model_validator
from tzlocal import get_localzone_name

from surveillance.core.errors import InputError, nearest
from surveillance.core.options import Options, parse
from surveillance.methods.periods import Week
from surveillance.settings.email import Email
from surveillance.settings.feed import Feed
from surveillance.settings.monitor import Monitor
from surveillance.settings.names import condition_key
from surveillance.settings.schedule import Schedule
from surveillance.settings.study import Study


def local_timezone() -> str:
    try:
        return str(get_localzone_name() or "UTC")
    except (LookupError, ValueError, OSError):
        return "UTC"


class Identity(Options):
    name: str = Field("Surveillance", min_length=1, description="Opens each bulletin and its subject.")
    timezone: str = Field(default_factory=local_timezone, description="Decides what day it is, and when nights run.")
    week: Week = Field("iso", description="Weeks start on Monday (iso) or Sunday (mmwr).")

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        try:
            ZoneInfo(name)
        except (LookupError, ValueError, OSError):
            hint = nearest(name, available_timezones())
            raise ValueError(f'"{name}" is not a time zone such as "Europe/Madrid".{hint}') from None
        return name

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    def today(self) -> date:
        return datetime.now(self.zone).date()


class Condition(Options):
    gap_days: int = Field(0, ge=0, le=36500, description="An episode within this many days of the last prolongs it.")


class BulletinOptions(Options):
    charts: int = Field(6, ge=0, le=20, description="How many alerts get a paragraph and a chart; the rest get a line.")
    mask_below: int = Field(0, ge=0, description="Mail gives every count as a band this wide; 0 gives exact counts.")


class Keep(Options):
    quiet_signals_runs: int = Field(14, ge=1, description="Signals that found nothing are kept for this many runs.")
    bulletins_days: int = Field(1100, ge=1, description="Bulletins are kept for this many days.")
    loaded_files_days: int = Field(90, ge=1, description="Files in inbox/loaded are kept for this many days.")


class Settings(Options):
    site: Identity = Field(default_factory=Identity)
    schedule: Schedule = Schedule()
    email: Email | None = None
    bulletin: BulletinOptions = BulletinOptions()
    keep: Keep = Keep()
    conditions: dict[str, Condition] = {}
    feeds: list[Feed] = Field([], alias="feed")
    monitors: list[Monitor] = Field([], alias="monitor")
    studies: list[Study] = Field([], alias="study")

    @model_validator(mode="after")
    def _names_are_distinct(self) -> Self:
        for table, names in {
            "[conditions]": [condition_key(name) for name in self.conditions],
            "[[monitor]]": [monitor.name.casefold() for monitor in self.monitors],
            "[[study]]": [study.name.casefold() for study in self.studies],
        }.items():
            for name, uses in Counter(names).items():
                if uses > 1:
                    raise ValueError(f'{table} has "{name}" more than once.')
        return self

    def monitor(self, name: str) -> Monitor:
        return self.monitors[_place(name, "monitor", [monitor.name for monitor in self.monitors])]

    def study(self, name: str) -> Study:
        return self.studies[_place(name, "study", [study.name for study in self.studies])]


def _place(name: str, table: str, names: list[str]) -> int:
    if name not in names:
        raise InputError(f'surveillance.toml has no [[{table}]] named "{name}".{nearest(name, names, cutoff=0)}')
    return names.index(name)


def read_settings(path: Path) -> Settings:
    return parse(Settings, _read_toml(path), path.name)


def read_night_settings(path: Path) -> tuple[Settings, list[tuple[str, str]]]:
    """The settings less any monitor or study that is wrong, and the name and fault of each.

    A slip in one monitor must not blind the others for a night.
    """
    given = _read_toml(path)
    kept, faults = dict(given), []
    for table, model in (("monitor", Monitor), ("study", Study)):
        if isinstance(given.get(table), list):
            kept[table] = []
            for place, entry in enumerate(given[table], start=1):
                name = str(entry.get("name", place) if isinstance(entry, dict) else place)
                try:
                    kept[table].append(parse(model, entry, f'{path.name}, {table} "{name}"'))
                except InputError as fault:
                    faults.append((name, str(fault)))
    settings = parse(Settings, kept, path.name)
    if faults and not settings.monitors:
        raise InputError("\n".join(fault for _, fault in faults))
    return settings, faults


def encoding_of(saved: bytes) -> str:
    """Notepad may save with a byte-order mark, in UTF-8 or UTF-16."""
    return "utf-16" if saved[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"


def _read_toml(path: Path) -> dict[str, Any]:
    try:
        saved = path.read_bytes()
        return tomllib.loads(saved.decode(encoding_of(saved)))
    except FileNotFoundError:
        raise InputError(
            f"{path.parent} is not a site: it has no {path.name}. "
            "Name one with --site DIR, or make one with `surveillance init DIR`."
        ) from None
    except OSError as failure:
        raise InputError(f"{path}: {failure.strerror}.") from None
    except UnicodeDecodeError as failure:
        line = saved.count(b"\n", 0, failure.start) + 1
        raise InputError(f"{path.name}, line {line}: this is not UTF-8. Save the file as UTF-8.") from None
    except tomllib.TOMLDecodeError as failure:
        raise InputError(f"{path.name}: {failure}.") from None
