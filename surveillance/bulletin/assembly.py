"""From a night's results to the bulletin of each audience."""

from dataclasses import dataclass, replace

from surveillance.alerts import Alert
from surveillance.bulletin.audiences import Audience, audiences_of
from surveillance.bulletin.content import Bulletin
from surveillance.bulletin.coverage import coverage_of
from surveillance.bulletin.illustration import Charts, estimate_delays, illustrate
from surveillance.bulletin.masking import Mask
from surveillance.bulletin.results import NightResults
from surveillance.bulletin.sections import Sections, sections_of
from surveillance.core.layout import Layout
from surveillance.core.problems import Outcome
from surveillance.mail.outbox import undelivered


@dataclass(frozen=True)
class Assembled:
    bulletins: list[tuple[Audience, Bulletin]]
    """The whole bulletin comes first."""
    charts: dict[Mask, Charts]


def assemble(results: NightResults, masks: set[Mask], layout: Layout) -> Outcome[Assembled]:
    snapshot, settings = results.snapshot, results.snapshot.settings
    audiences = audiences_of(results)
    sections = _sections_for(audiences, results)

    charted: dict[int, Alert] = {alert.alert_id: alert for each in sections for alert in each.in_full}
    watched = [ran.monitor.condition for ran in results.completed]
    delays = estimate_delays(results, [*watched, *(alert.condition for alert in charted.values())], layout)
    illustrations = illustrate(results, list(charted.values()), delays.result, masks, layout)
    problems = tuple(dict.fromkeys([*delays.problems, *illustrations.problems]))

    whole = Bulletin(
        site=settings.site.name,
        as_of=snapshot.as_of,
        rehearsal=results.rehearsal,
        problems=[*results.problems, *problems],
        alerts=sections[0],
        monitors=dict(results.monitors),
        coverage=[coverage_of(results, ran, delays.result[ran.monitor.condition]) for ran in results.completed],
        final_counts=illustrations.result.final_counts,
        never_seen=[monitor.condition for monitor in results.waiting],
        feeds=results.feeds,
        unwatched=results.unwatched,
        studies=results.studies,
        lost_mail=[] if results.rehearsal else undelivered(snapshot.store, settings),
    )
    bulletins = [
        (audience, _as_seen_by(audience, whole, its_sections, results))
        for audience, its_sections in zip(audiences, sections, strict=True)
    ]
    return Outcome(Assembled(bulletins, illustrations.result.charts), problems)


def _sections_for(audiences: list[Audience], results: NightResults) -> list[Sections]:
    snapshot = results.snapshot
    reported = snapshot.select(
        "bulletin/reported_alerts", alerts=results.alerts, signals=results.signals, rehearsal=results.rehearsal
    )
    cards = snapshot.settings.bulletin.charts
    with reported.as_table("reported_alerts") as alerts:
        return [sections_of(snapshot.store, alerts, audience.monitors, cards) for audience in audiences]


def _as_seen_by(audience: Audience, whole: Bulletin, sections: Sections, results: NightResults) -> Bulletin:
    """A monitor's own readers see nothing of the other monitors."""
    if audience.sees_all:
        return whole
    names = audience.monitors
    monitors = [monitor for monitor in results.monitors.values() if monitor.name in names]
    return replace(
        whole,
        problems=[problem for problem in whole.problems if problem.concerns(names)],
        alerts=sections,
        coverage=[each for each in whole.coverage if each.monitor.name in names],
        never_seen=[monitor.condition for monitor in results.waiting if monitor.name in names],
        feeds=[feed for feed in whole.feeds if any(map(feed.serves, monitors))],
        unwatched=[],
        studies=[],
        lost_mail=[],
    )
