"""The bulletin's sentences about an alert, as plain text. The page and the mail both print them."""

from dataclasses import dataclass

from surveillance.bulletin import names
from surveillance.bulletin.content import Bulletin
from surveillance.bulletin.masking import Mask
from surveillance.bulletin.names import paragraph
from surveillance.bulletin.sections import ReportedAlert
from surveillance.core.formats import capitalised
from surveillance.core.messages import say, say_count

MOST_AREAS = 8  # named in a cluster


@dataclass(frozen=True)
class AlertWords:
    alert: ReportedAlert
    bulletin: Bulletin
    mask: Mask

    @property
    def title(self) -> str:
        alert = self.alert
        by = self.bulletin.monitors[alert.monitor].by
        return names.series_title(alert.condition, alert.area, by, alert.area_name, is_cluster=alert.is_cluster)

    @property
    def level(self) -> str:
        return names.level_name(self.alert.level)

    @property
    def state(self) -> str:
        if self.alert.has_grown:
            return say("now an action")
        return say("new") if self.alert.status == "new" else say("continuing")

    @property
    def figures(self) -> str:
        """As in "41 cases in the week of 7 November, where about 3.5 were expected."""
        alert = self.alert
        observed = capitalised(self._observed())
        if alert.expected is None or self._is_hidden:
            return say("{observed} {when}.", observed=observed, when=self._when())
        expected = names.roughly(alert.expected)
        return say(
            "{observed} {when}, where {expected} were expected.",
            observed=observed,
            when=self._when(),
            expected=expected,
        )

    @property
    def story(self) -> str:
        return paragraph(self._areas(), self._since(), self._build_up(), self._standing(), self._final_count())

    @property
    def evidence(self) -> str:
        alert = self.alert
        methods = reference = ""
        # Which methods signalled against what would give a masked count away.
        if not self._is_hidden:
            methods = say("Signalled by {methods}.", methods=names.method_names(alert.methods))
        if not self.bulletin.rehearsal:
            reference = say("Alert {alert_id}, monitor {monitor}.", alert_id=alert.alert_id, monitor=alert.monitor)
        return paragraph(self._chance(), methods, reference)

    @property
    def in_brief(self) -> str:
        reference = "" if self.bulletin.rehearsal else say("Alert {alert_id}.", alert_id=self.alert.alert_id)
        return paragraph(self.figures, self._standing(), self._chance(), reference)

    @property
    def as_ended(self) -> str:
        when = names.during(self.alert.last_period, self.alert.period, self.bulletin.as_of)
        return say("{title}: last signal {when}.", title=self.title, when=when)

    @property
    def as_muted(self) -> str:
        return say(
            "{title}: {level}, muted until {until:date}.",
            title=self.title,
            level=self.level,
            until=self.alert.muted_until,
        )

    @property
    def _is_hidden(self) -> bool:
        return self.mask.hides(self.alert.observed)

    def _observed(self) -> str:
        observed = self.alert.observed
        of_episodes = self.bulletin.monitors[self.alert.monitor].baseline == "person_time"
        if observed is None:
            return say("an unknown number of episodes") if of_episodes else say("an unknown number of cases")
        figure = self.mask.count(observed)
        count = self.mask.width if self.mask.is_on else observed  # a singular would give a 1 away
        if of_episodes:
            return say_count("{figure} episode", "{figure} episodes", count, figure=figure)
        return say_count("{figure} case", "{figure} cases", count, figure=figure)

    def _when(self) -> str:
        alert = self.alert
        if alert.is_cluster:
            return say("from {first:day} to {last:day}", first=alert.cluster_start, last=alert.last_day)
        return names.during(alert.last_period, alert.period, self.bulletin.as_of)

    def _areas(self) -> str:
        areas = self.alert.cluster_areas
        if not areas:
            return ""
        if len(areas) <= MOST_AREAS:
            return say("The cluster covers {areas:commas}.", areas=areas)
        return say_count(
            "The cluster covers {areas:commas} and {count:whole} more area.",
            "The cluster covers {areas:commas} and {count:whole} more areas.",
            len(areas) - MOST_AREAS,
            areas=areas[:MOST_AREAS],
        )

    def _since(self) -> str:
        alert = self.alert
        if alert.first_period == alert.last_period:
            return ""
        period = names.period_name(alert.first_period, alert.period, self.bulletin.as_of)
        return say("It has signalled since {period}.", period=period)

    def _build_up(self) -> str:
        if self.alert.methods != ["cusum"]:
            return ""
        return say("The excess has built up over several {periods}.", periods=names.unit(self.alert.period, count=3))

    def _standing(self) -> str:
        alert = self.alert
        sentences = []
        if alert.has_passed:
            sentences.append(say("There has been no signal since."))
        if not self.bulletin.was_reassessed(alert):
            sentences.append(say("It was not reassessed tonight, as its monitor did not run."))
        elif alert.is_unassessed:
            sentences.append(say("The latest {period} could not be assessed.", period=names.unit(alert.period)))
        if alert.acknowledged_by:
            sentences.append(say("Acknowledged by {who}.", who=alert.acknowledged_by))
        return paragraph(*sentences)

    def _final_count(self) -> str:
        final = self.bulletin.final_counts.get(self.alert.alert_id)
        if final is None or self.mask.is_on:
            return ""
        return say(
            "Reports are still arriving: the final count is likely to be "
            "{likely:number} ({lower:number} to {upper:number}).",
            **vars(final),
        )

    def _chance(self) -> str:
        # A recurrence interval would give a masked count away.
        if not self.alert.recurrence_days or self.mask.is_on:
            return ""
        return say("By chance {how_often}.", how_often=names.recurrence(self.alert.recurrence_days))
