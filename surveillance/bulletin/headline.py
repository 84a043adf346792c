"""A bulletin's answer in a few words, for its subject and its first line."""

from datetime import date

from surveillance.bulletin.content import Bulletin
from surveillance.bulletin.sections import Section
from surveillance.core.messages import Counted, Message

MOST_NAMED = 3


def headline_of(bulletin: Bulletin) -> Message:
    """It is "all clear" only when everything was assessed and nothing found."""
    parts = list(dict.fromkeys(problem.brief for problem in bulletin.problems))
    if bulletin.bursts:
        parts.append(Message("brief_bursts", "many cases of {conditions}", conditions=_named(bulletin.bursts)))
    if names := bulletin.new_names:
        parts.append(
            Counted("brief_new_conditions", "{names} is new", "{names} are new", len(names), names=_named(names))
        )
    if answer := _answer(bulletin):
        parts.append(answer)
    if bulletin.assessed and bulletin.unassessed:
        parts.append(
            Message(
                "brief_unassessed",
                "{unassessed:whole} of {series:whole} series not assessed",
                unassessed=bulletin.unassessed,
                series=bulletin.series,
            )
        )
    return Message("headline", "{parts:semicolons}", parts=parts)


def subject_of(site: str, as_of: date, headline: Message) -> Message:
    return Message("subject", "{site}, {as_of:short_day}: {headline}", site=site, as_of=as_of, headline=headline)


def _named(conditions: list[str]) -> Message:
    if len(conditions) <= MOST_NAMED:
        return Message("brief_names", "{names:and}", names=conditions)
    more = len(conditions) - MOST_NAMED
    return Message("brief_some_names", "{names:commas} and {more} more", names=conditions[:MOST_NAMED], more=more)


def _answer(bulletin: Bulletin) -> Message | None:
    alerts = bulletin.alerts
    if alerts.open.total:
        return _open_alerts(alerts.open)
    if not (bulletin.coverage or bulletin.never_seen or bulletin.problems):
        return Message("brief_no_monitor", "no monitor is set up")
    if not bulletin.assessed:
        return Message("brief_nothing_assessed", "nothing could be assessed")
    if alerts.muted.total:
        return Counted("brief_muted", "{count:whole} alert, muted", "{count:whole} alerts, muted", alerts.muted.total)
    if bulletin.problems:
        return None  # "no alerts" would reassure
    if bulletin.unassessed:
        return Message("brief_no_alerts", "no alerts")
    return Message("brief_all_clear", "all clear")


def _open_alerts(section: Section) -> Message:
    """As in "1 action, 2 alerts (1 new)"."""
    levels = [
        Counted("brief_actions", "{count:whole} action", "{count:whole} actions", section.actions),
        Counted("brief_alerts", "{count:whole} alert", "{count:whole} alerts", section.total - section.actions),
    ]
    levels = [level for level in levels if level.values["count"]]
    if section.news == section.total:
        return Message("brief_all_new", "{levels:commas}", levels=levels)
    if section.news:
        return Message("brief_some_new", "{levels:commas} ({news} new)", levels=levels, news=section.news)
    return Message("brief_none_new", "{levels:commas} (none new)", levels=levels)
