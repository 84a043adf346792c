"""From a night's results to the bulletin of each audience."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from surveillance.bulletin.audiences import Audience, not_watched, problems_for, seen_by, tells_areas_apart
from surveillance.bulletin.cards import Events, reporter_of
from surveillance.bulletin.content import Bulletin
from surveillance.bulletin.coverage import Coverage, coverage_of
from surveillance.bulletin.illustration import drawn, estimate_delays, illustrate, plot_of
from surveillance.bulletin.privacy import ON_SITE, Privacy
from surveillance.bulletin.results import NightResults
from surveillance.bulletin.routine_choice import routines_for
from surveillance.bulletin.without_history import Unjudged, without_history
from surveillance.core.layout import Layout
from surveillance.core.messages import Message
from surveillance.core.problems import Outcome, Problem, attempt
from surveillance.mail.outbox import addresses, undelivered

NO_ROUTINE = Problem(
    Message("brief_no_routine", "the routine table is missing"),
    Message("no_routine", "The routine table could not be worked out, so a record high would not be told."),
    monitors=None,
)


@dataclass(frozen=True)
class Edition:
    """One telling of the night."""

    audience: Audience
    privacy: Privacy


def assemble(results: NightResults, editions: Sequence[Edition], layout: Layout) -> Outcome[dict[Edition, Bulletin]]:
    """Their charts are yet to be drawn. Whatever several editions share is worked out once."""
    snapshot, settings = results.snapshot, results.snapshot.settings
    with reporter_of(results) as reporter:
        events = {each: reporter.events_for(each.audience, each.privacy.mask) for each in dict.fromkeys(editions)}

    # A monitor of several named conditions has no one delay.
    watched = {
        ran.monitor.name: ran.monitor.conditions[0] for ran in results.completed if len(ran.monitor.conditions) == 1
    }
    plots = [plot_of(card, edition.privacy) for edition, its in events.items() for card in its.in_full]
    delays = estimate_delays(results, [*watched.values(), *(plot.condition for plot in plots)], layout)

    young = without_history(results, layout)
    unjudged, new_conditions = young.result
    curves = [
        (each, edition.privacy.mask)
        for edition in events
        for each in _of_monitors(unjudged, edition.audience.monitors)[: settings.bulletin.charts]
    ]
    illustrations = illustrate(results, plots, curves, delays.result, layout)

    audiences = list(dict.fromkeys(edition.audience for edition in events))
    routines = attempt(partial(routines_for, audiences, results), NO_ROUTINE, layout)
    steps = (delays, young, illustrations, routines)
    problems = tuple(dict.fromkeys(problem for step in steps for problem in step.problems))

    monitors_delays = {name: delays.result.get(condition) for name, condition in watched.items()}
    whole = Bulletin(
        site=settings.site.name,
        as_of=snapshot.as_of,
        rehearsal=results.rehearsal,
        privacy=ON_SITE,
        problems=[*results.problems, *problems],
        events=Events(),
        monitors=dict(results.monitors),
        coverage=[
            coverage_of(snapshot.store, results.signals, ran, monitors_delays.get(ran.monitor.name))
            for ran in results.completed
        ],
        illustrations=illustrations.result,
        routine=[],
        unjudged=unjudged,
        curves=settings.bulletin.charts,
        new_conditions=new_conditions,
        never_seen=[],
        feeds=results.feeds,
        unwatched=results.unwatched,
        studies=results.studies,
        lost_mail=[] if results.rehearsal else undelivered(snapshot.store, addresses(settings)),
        recalled=results.recalled,
    )
    bulletins = {
        edition: replace(
            _as_seen_by(edition.audience, whole, results),
            privacy=edition.privacy,
            events=its_events,
            routine=(routines.result or {}).get(edition.audience, []),
        )
        for edition, its_events in events.items()
    }
    return Outcome(bulletins, problems)


def with_charts(bulletins: Mapping[Edition, Bulletin], layout: Layout) -> Outcome[dict[Edition, Bulletin]]:
    """Each chart is drawn once, since all bulletins have the same illustrations."""
    first, *_ = bulletins.values()
    illustrations = drawn(first.illustrations, layout)
    problems = list(dict.fromkeys(illustrations.problems))

    def illustrated(bulletin: Bulletin, audience: Audience) -> Bulletin:
        told = problems_for(audience, problems, bulletin.monitors)
        news = [problem for problem in told if problem not in bulletin.problems]
        return replace(bulletin, illustrations=illustrations.result, problems=[*bulletin.problems, *news])

    finished = {edition: illustrated(bulletin, edition.audience) for edition, bulletin in bulletins.items()}
    return Outcome(finished, tuple(problems))


def _of_monitors(unjudged: Iterable[Unjudged], monitors: Sequence[str]) -> list[Unjudged]:
    """Once each, since several monitors may have failed to assess one condition."""
    first: dict[str, Unjudged] = {}
    for each in unjudged:
        if each.monitor in monitors:
            first.setdefault(each.condition, each)
    return list(first.values())


def _as_seen_by(audience: Audience, whole: Bulletin, results: NightResults) -> Bulletin:
    """A monitor's own readers see nothing of the other monitors, and an area's nothing of the other areas."""
    names = audience.monitors
    awaited = [condition for name in names for condition in results.awaited.get(name, ())]
    seen = replace(whole, unjudged=_of_monitors(whole.unjudged, names), never_seen=list(dict.fromkeys(awaited)))
    if audience.sees_all:
        return seen

    monitors = [monitor for monitor in results.monitors.values() if monitor.name in names]
    return replace(
        seen,
        areas=audience.areas,
        problems=[*problems_for(audience, whole.problems, whole.monitors), *_areas_not_watched(audience, results)],
        coverage=[*(each for each in whole.coverage if each.monitor.name in names), *_of_areas(audience, results)],
        new_conditions=[each for each in whole.new_conditions if each.monitor in names],
        feeds=[feed for feed in whole.feeds if any(map(feed.serves, monitors))],
        unwatched=[],
        studies=[],
        lost_mail=[],
        recalled=[],
    )


def _of_areas(audience: Audience, results: NightResults) -> list[Coverage]:
    """What the monitors that it does not follow have checked in its areas."""
    if not audience.areas:
        return []
    signals = seen_by(audience, results.signals, results, are_signals=True)
    others = [ran for ran in results.completed if ran.monitor.name not in audience.monitors]
    found = [coverage_of(results.snapshot.store, signals, ran) for ran in others if tells_areas_apart(ran.monitor)]
    # The rest is about all areas together.
    return [replace(coverage, notes=[], by_chance=0.0) for coverage in found if coverage.series]


def _areas_not_watched(audience: Audience, results: NightResults) -> list[Problem]:
    """A misspelt area must not get "all clear" for ever."""
    if not audience.areas:
        return []
    signals = seen_by(audience, results.signals, results, are_signals=True)
    has_scan = any(ran.monitor.cluster_scans for ran in results.completed)
    covered = results.snapshot.select(
        "bulletin/areas_watched", signals=signals, areas=audience.areas, has_scan=has_scan
    )
    watched = covered.values()
    return [not_watched(area) for area in audience.areas if area not in watched]
