"""Who gets which bulletin, and which alerts and signals each may see."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from surveillance.bulletin.results import NightResults
from surveillance.core.messages import Message
from surveillance.core.problems import Problem
from surveillance.mail.smtp import bare
from surveillance.settings.monitor import Monitor
from surveillance.store import Relation


@dataclass(frozen=True)
class Audience:
    """People who get the same bulletin."""

    recipients: tuple[str, ...]
    monitors: tuple[str, ...]
    """They see all that these monitors find."""
    areas: tuple[str, ...] = ()
    """And of any other monitor, what it finds in these areas."""
    sees_all: bool = False


def audiences_of(results: NightResults) -> list[Audience]:
    """The readers of the whole bulletin, then each group of people who follow the same monitors and areas."""
    settings = results.snapshot.settings
    whole = Audience(tuple(settings.email.to if settings.email else ()), tuple(results.readers), sees_all=True)
    if results.rehearsal:
        return [whole]

    # Nobody gets two mails, since the outbox would take the second for a correction of the first.
    spellings: dict[str, str] = {}
    monitors_of = _followed(results.readers, spellings)
    areas_of = _followed({name: area.to for name, area in settings.areas.items()}, spellings)
    served = {bare(address).casefold() for address in whole.recipients}

    groups: dict[tuple[tuple[str, ...], tuple[str, ...]], list[str]] = defaultdict(list)
    for reader, address in spellings.items():
        if reader not in served:
            groups[tuple(monitors_of[reader]), tuple(areas_of[reader])].append(address)
    return [whole, *(Audience(tuple(group), *followed) for followed, group in groups.items())]


def _followed(readers: Mapping[str, list[str]], spellings: dict[str, str]) -> dict[str, list[str]]:
    """What each reader follows. It adds each one's address, as first spelt, to `spellings`."""
    followed: dict[str, list[str]] = defaultdict(list)
    for name, addresses in readers.items():
        for address in map(bare, addresses):
            reader = address.casefold()
            spellings.setdefault(reader, address)
            if name not in followed[reader]:
                followed[reader].append(name)
    return followed


def tells_areas_apart(monitor: Monitor) -> bool:
    return "area" in monitor.by or bool(monitor.cluster_scans)


def seen_by(audience: Audience, rows: Relation, results: NightResults, *, are_signals: bool = False) -> Relation:
    """The alerts, or the signals, that the audience may see."""
    by_area = [monitor for monitor in results.monitors.values() if "area" in monitor.by]
    return results.snapshot.select(
        "bulletin/seen", rows=rows, audience=audience, by_area=by_area, are_signals=are_signals
    )


def problems_for(audience: Audience, problems: list[Problem], monitors: Mapping[str, Monitor]) -> list[Problem]:
    if audience.sees_all:
        return problems
    of_areas = [name for name, monitor in monitors.items() if tells_areas_apart(monitor)]
    told = []
    for problem in problems:
        if audience.monitors and problem.concerns(list(audience.monitors)):
            told.append(problem)
        elif problem.areas:
            told += [_area_is_silent(area) for area in audience.areas if area in problem.areas]
        elif audience.areas and problem.concerns(of_areas):
            told.append(_without_names(problem))
    return list(dict.fromkeys(told))


def _area_is_silent(area: str) -> Problem:
    return Problem(
        Message("brief_own_area_silent", "little or no data from {area:one_line}", area=area),
        Message(
            "own_area_silent",
            "Records from {area:one_line} have stopped or thinned, so an outbreak there could be missed.",
            area=area,
        ),
    )


def _without_names(problem: Problem) -> Problem:
    """Its own words may name another area."""
    brief = problem.brief
    if any(isinstance(value, str | list | tuple | Message) for value in brief.values.values()):
        brief = Message("brief_data_in_doubt", "the data are in doubt")
    detail = Message(
        "details_elsewhere", "{brief:capital}. Whoever gets the whole bulletin has the details.", brief=brief
    )
    return Problem(brief, detail)


def not_watched(area: str) -> Problem:
    return Problem(
        Message("brief_area_unwatched", "{area:one_line} is not watched", area=area),
        Message(
            "area_unwatched",
            'No monitor has a series for the area "{area:one_line}", so an outbreak there would not be seen.',
            area=area,
        ),
    )
