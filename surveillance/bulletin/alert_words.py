"""The bulletin's sentences about an alert, as plain text. The page and the mail both print them."""

from dataclasses import dataclass

from surveillance.bulletin import names
from surveillance.bulletin.content import Bulletin
from surveillance.bulletin.illustration import picture_of
from surveillance.bulletin.masking import Mask
from surveillance.bulletin.names import paragraph
from surveillance.bulletin.new_cases import NewCases, of_new_cases
from surveillance.bulletin.sections import ReportedAlert
from surveillance.core.formats import capitalised
from surveillance.core.messages import say, say_count
from surveillance.methods.detectors.rule import RULE
from surveillance.monitors import is_gradual
from surveillance.settings.monitor import Monitor

MOST_AREAS = 8  # named in a cluster


@dataclass(frozen=True)
class AlertWords:
    alert: ReportedAlert
    bulletin: Bulletin
    mask: Mask

    @property
    def title(self) -> str:
        alert = self.alert
        by = self._monitor.by
        return names.series_title(alert.condition, alert.area, by, alert.area_name, is_cluster=alert.is_cluster)

    @property
    def picture(self) -> str:
        return picture_of(self.alert)

    @property
    def level(self) -> str:
        return names.level_name(self.alert.level)

    @property
    def state(self) -> str:
        if self.alert.has_grown:
            return say("now an action")
        if self.alert.is_raised_again:
            return say("raised again")
        return say("new") if self.alert.status == "new" else say("continuing")

    @property
    def figures(self) -> str:
        """As in "41 cases in the week of 7 November, where about 3.5 were expected."""
        alert = self.alert
        observed = capitalised(names.cases(alert.observed, self._monitor, self.mask))
        if alert.expected is None or self._is_hidden:
            return say("{observed} {when}.", observed=observed, when=self._when())
        expected = names.roughly(alert.expected)
        if self._is_running:
            return say(
                "{observed} {when}, where {expected} were expected in the whole {period}.",
                observed=observed,
                when=self._when(),
                expected=expected,
                period=names.unit(alert.period),
            )
        return say(
            "{observed} {when}, where {expected} were expected.",
            observed=observed,
            when=self._when(),
            expected=expected,
        )

    @property
    def story(self) -> str:
        course = (self._peak(), self._since(), self._build_up(), self._new_cases())
        return paragraph(self._areas(), *course, self._standing(), self._final_count())

    @property
    def evidence(self) -> str:
        alert = self.alert
        methods = reference = ""
        # Which methods signalled against what would give a masked count away.
        if not self._is_hidden:
            methods = say("Signalled by {methods}.", methods=names.method_names(alert.methods))
        if not self.bulletin.rehearsal:
            reference = say("Alert {alert_id}, monitor {monitor}.", alert_id=alert.alert_id, monitor=alert.monitor)
        return paragraph(self._chance(), methods, self._rule(), reference)

    @property
    def in_brief(self) -> str:
        reference = "" if self.bulletin.rehearsal else say("Alert {alert_id}.", alert_id=self.alert.alert_id)
        return paragraph(self.figures, self._new_cases(), self._standing(), self._chance(), reference)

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
    def _monitor(self) -> Monitor:
        return self.bulletin.monitors[self.alert.monitor]

    @property
    def _is_running(self) -> bool:
        """Its latest period has not ended."""
        return self.alert.last_day >= self.bulletin.as_of

    @property
    def _periods_added_up(self) -> int:
        rule = self._monitor.fixed_rule
        if rule is None or self.alert.methods != [RULE]:
            return 1
        return rule.window(self.alert.period)

    @property
    def _is_hidden(self) -> bool:
        return self.mask.hides(self.alert.observed)

    def _when(self) -> str:
        alert = self.alert
        if alert.is_cluster:
            return say("from {first:day} to {last:day}", first=alert.cluster_start, last=alert.last_day)
        if self._periods_added_up > 1:
            last_day = names.day_name(min(alert.last_day, self.bulletin.as_of), self.bulletin.as_of)
            return say("in the {span} to {day}", span=names.so_many(self._periods_added_up, alert.period), day=last_day)
        if self._is_running:
            return names.so_far(alert.period)
        return names.during(alert.last_period, alert.period, self.bulletin.as_of)

    def _peak(self) -> str:
        """Its figures are the latest period's, which may be a running one, or the tail of a late outbreak."""
        alert = self.alert
        if alert.peak is None or alert.peak_period is None or alert.is_cluster or self._periods_added_up > 1:
            return ""
        # Two counts in one band must not be told apart.
        if alert.peak <= (alert.observed or 0) or self.mask.count(alert.peak) == self.mask.count(alert.observed or 0):
            return ""
        when = names.during(alert.peak_period, alert.period, self.bulletin.as_of)
        return say("There were {count} {when}.", count=self.mask.count(alert.peak), when=when)

    def _new_cases(self) -> str:
        coverage = self.bulletin.coverage_of(self.alert)
        if self.alert.new_cases is None or coverage is None:
            return ""
        new = NewCases(**self.alert.new_cases)
        # With no report date, a case of the latest periods came in the ordinary way as far as anyone can tell.
        is_late = new.first_period < coverage.first_period
        is_named_by_rule = RULE in self.alert.methods and new.first_onset is not None
        if new.first_report or is_late or is_named_by_rule or self.alert.is_raised_again:
            return of_new_cases(new, self.bulletin.as_of, self.mask)
        return ""

    def _rule(self) -> str:
        rule = self._monitor.fixed_rule
        if rule is None or RULE not in self.alert.methods or self._is_hidden:
            return ""
        return names.rule_in_words(rule, self.alert.period)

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
        if not is_gradual(self.alert.methods):
            return ""
        return say("The excess has built up over several {periods}.", periods=names.unit(self.alert.period, count=3))

    def _standing(self) -> str:
        alert = self.alert
        sentences = []
        if alert.has_passed:
            sentences.append(say("There has been no signal since."))
        if not self.bulletin.coverage_of(alert):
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
