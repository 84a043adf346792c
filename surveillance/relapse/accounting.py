"""Where every person and every record of the condition went."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from surveillance.core.messages import Counted, Message
from surveillance.methods.relapse.estimates import Estimate
from surveillance.relapse.cohort import CohortTables
from surveillance.relapse.names import MatchedNames
from surveillance.relapse.rows import rows_of
from surveillance.settings.study import DAYS_IN, Study
from surveillance.store import Snapshot

# Each line's code is its measure among the indicators, and its column in the SQL.
# In these two ledgers, the first count less those between is the last.
PERSONS = (
    Message("persons_on_record", "Persons on record"),
    Message("persons_not_yet_known", "Enter after the as-of date"),
    Message("persons_filtered_out", "Do not pass the study's filter"),
    Message("persons_not_followed", "Have no day of follow-up within the study's dates"),
    Message("persons_left_censored", "Had a first episode on or before entry"),
    Message("persons_never_at_risk", "Never at risk: in an episode or its gap throughout, or past the highest order"),
    Message("persons_analysed", "Persons analysed"),
)
EPISODES = (
    Message("episodes_on_record", "Episodes on record"),
    Message("episodes_of_unknown_persons", "Belong to nobody in the table of persons"),
    Message("episodes_not_yet_known", "Start after the as-of date, or their person enters after it"),
    Message("episodes_of_persons_left_out", "Belong to a person left out"),
    Message("episodes_merged", "Prolong an earlier episode, and are merged into it"),
    Message("episodes_before_entry", "Start on or before entry: they set the order, but are no event"),
    Message("episodes_after_exit", "Start after exit"),
    Message("episodes_between_periods", "Start between two periods of follow-up: they set the order, but are no event"),
    Message("episodes_above_max_order", "Are above the highest order"),
    Message("episodes_analysed", "Episodes analysed"),
)
REMARKS = (
    Message("episodes_not_over", "Episodes analysed that are not over, and so have no length yet"),
    Message("episodes_after_an_open_one", "Records merged into an earlier episode that has no end date"),
    Message("exposures_of_unknown_persons", "Records of the exposure that belong to nobody in the table of persons"),
    Message("exposures_of_no_days", "Records of the exposure that end on the day they start, and so cover no day"),
)
LINES = PERSONS + EPISODES + REMARKS


@dataclass(frozen=True)
class ObservationPeriod:
    first_day: date | None
    last_day: date | None


@dataclass(frozen=True)
class Accounting:
    counts: dict[str, int]
    period: ObservationPeriod

    @property
    def persons_analysed(self) -> int:
        return self.counts["persons_analysed"]

    @property
    def warnings(self) -> list[Message]:
        """What looks like a fault in the records rather than a choice of the study."""
        faults = [
            Counted(
                "study_episodes_of_nobody",
                "{count:whole} episode record left out: no such person_id is in the table of persons.",
                "{count:whole} episode records left out: no such person_id is in the table of persons.",
                count=self.counts["episodes_of_unknown_persons"],
            ),
            Counted(
                "study_exposures_of_nobody",
                "{count:whole} exposure record left out: no such person_id is in the table of persons.",
                "{count:whole} exposure records left out: no such person_id is in the table of persons.",
                count=self.counts["exposures_of_unknown_persons"],
            ),
            Counted(
                "study_episodes_after_an_open_one",
                "{count:whole} episode record merged into an earlier one that has no end date. "
                "If that end date is only missing, relapses are undercounted.",
                "{count:whole} episode records merged into an earlier one that has no end date. "
                "If that end date is only missing, relapses are undercounted.",
                count=self.counts["episodes_after_an_open_one"],
            ),
        ]
        return [fault for fault in faults if fault.values["count"]]


def account_for(snapshot: Snapshot, cohort: CohortTables, study: Study, names: MatchedNames) -> Accounting:
    """It starts from the stored tables, so as to count what the snapshot leaves out too."""
    store = snapshot.store
    stored_persons = snapshot.of_any_date("persons")
    persons = store.select(
        "relapse/person_accounting", cohort=cohort, stored_persons=stored_persons, as_of=snapshot.as_of
    )
    episodes = store.select(
        "relapse/episode_accounting",
        cohort=cohort,
        stored_persons=stored_persons,
        stored_episodes=snapshot.of_any_date("episodes"),
        condition=names.condition,
        max_order=study.max_order,
        as_of=snapshot.as_of,
    )
    odd_records = store.select(
        "relapse/odd_records",
        cohort=cohort,
        stored_persons=stored_persons,
        stored_exposures=store.table("exposures"),
        exposures=names.exposures,
        carryover_days=study.carryover_days,
    )
    counts: dict[str, int] = {}
    for row in (persons, episodes, odd_records):
        counts.update(row.one(dict))
    period = store.select("relapse/observation_period", persons=cohort.persons).one(ObservationPeriod)
    return Accounting(counts, period)


def accounting_rows(accounting: Accounting, study: Study) -> pd.DataFrame:
    estimates = []
    for line in LINES:
        note = Message("study_ledger_note", "{line}.", line=line)
        estimates.append(Estimate(line.code, accounting.counts[line.code], note=note))
    estimates.append(_length(accounting.period, study))
    return rows_of(estimates, ["all"])


def _length(period: ObservationPeriod, study: Study) -> Estimate:
    if not (period.first_day and period.last_day):
        return Estimate("observation_period", np.nan, note=Message("study_nobody_followed", "Nobody was followed."))
    days = (period.last_day - period.first_day).days + 1
    note = Message("study_period", "{first} to {last}.", first=period.first_day, last=period.last_day)
    return Estimate("observation_period", days / DAYS_IN[study.time_unit], note=note)
