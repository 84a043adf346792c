"""Where every person and every record of the condition went."""

from dataclasses import dataclass
from datetime import date

from surveillance.core.formats import plural

# In each, the first count less those between is the last.
PERSONS = {
    "persons_on_record": "Persons on record",
    "persons_not_yet_known": "Enter after the as-of date",
    "persons_filtered_out": "Do not pass the study's filter",
    "persons_not_followed": "Have no day of follow-up within the study's dates",
    "persons_left_censored": "Had a first episode on or before entry",
    "persons_never_at_risk": "Never at risk: in an episode or its gap throughout, or past the highest order",
    "persons_analysed": "Persons analysed",
}
EPISODES = {
    "episodes_on_record": "Episodes on record",
    "episodes_of_unknown_persons": "Belong to nobody in the table of persons",
    "episodes_not_yet_known": "Start after the as-of date, or their person enters after it",
    "episodes_of_persons_left_out": "Belong to a person left out",
    "episodes_merged": "Prolong an earlier episode, and are merged into it",
    "episodes_before_entry": "Start on or before entry: they set the order, but are no event",
    "episodes_after_exit": "Start after exit",
    "episodes_above_max_order": "Are above the highest order",
    "episodes_analysed": "Episodes analysed",
}
ASIDES = {
    "episodes_not_over": "Episodes analysed that are not over, and so have no length yet",
    "episodes_after_an_open_one": "Records merged into an earlier episode that has no end date",
    "exposures_of_unknown_persons": "Records of the exposure that belong to nobody in the table of persons",
    "exposures_of_no_days": "Records of the exposure that end on the day they start, and so cover no day",
}


@dataclass(frozen=True)
class Line:
    measure: str
    words: str
    count: int


@dataclass(frozen=True)
class Accounting:
    counts: dict[str, int]
    first_day: date | None
    last_day: date | None

    def __getitem__(self, measure: str) -> int:
        return self.counts[measure]

    def ledger(self, wording: dict[str, str]) -> list[Line]:
        return [Line(measure, words, self[measure]) for measure, words in wording.items()]

    @property
    def lines(self) -> list[Line]:
        return self.ledger(PERSONS | EPISODES | ASIDES)

    @property
    def doubts(self) -> list[str]:
        """What looks like a fault in the records rather than a choice of the study."""
        doubts = [
            f"{plural(count, f'{kind} record')} left out: no such person_id is in the table of persons."
            for kind in ("episode", "exposure")
            if (count := self[f"{kind}s_of_unknown_persons"])
        ]
        if count := self["episodes_after_an_open_one"]:
            doubts.append(
                f"{plural(count, 'episode record')} merged into an earlier one that has no end date. "
                "If that end date is only missing, relapses are undercounted."
            )
        return doubts
