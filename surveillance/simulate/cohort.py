"""Cohorts with relapses, after Però's thesis: a chance for each arm and order, normal gaps and lengths."""

from collections.abc import Sequence
from datetime import date
from typing import Annotated, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import Field

from surveillance.core.errors import InputError
from surveillance.core.messages import Message
from surveillance.core.options import Options, parse
from surveillance.methods.arrays import Bools, Floats, Ints

Chance = Annotated[float, Field(ge=0, le=1)]
Chances = Annotated[tuple[Chance, ...], Field(min_length=1)]
DayCount = Annotated[float, Field(ge=0, le=36_525)]
MeanAndDeviation = tuple[DayCount, DayCount]


class Cohort(Options):
    """Everyone enters with a first episode that starts and ends that day. Half are exposed, throughout."""

    persons: int = Field(default=2000, ge=2, description="Persons in both arms together.")
    exposed: Chances = Field(
        default=(0.6,) * 4, description="The chance of each relapse in turn, given the one before."
    )
    unexposed: Chances = Field(default=(0.3,) * 4, description="The same among the unexposed.")
    gap: MeanAndDeviation = Field(default=(60, 15), description="Days from the end of an episode to a relapse.")
    length: MeanAndDeviation = Field(default=(60, 15), description="Days from the start of a relapse to its end.")
    days: int = Field(default=1095, ge=1, le=36_525, description="Days for which each person is followed.")
    start: date = Field(
        default=date(2020, 1, 1), ge=date(1900, 1, 1), le=date(2100, 1, 1), description="The first entry."
    )
    enrolment_days: int = Field(
        default=0, ge=0, le=36_525, description="Entries are spread evenly over this many days more."
    )
    until: date | None = Field(default=None, description="The records stop here, leaving open whatever has not ended.")
    frailty: float = Field(
        default=0, ge=0, description="The variance of a person's proneness to relapse, whose mean is 1."
    )
    fixed_counts: bool = Field(
        default=False, description="Exactly the stated share of each arm relapses, as in the thesis."
    )
    condition: str = Field(default="exacerbation", min_length=1)
    exposure: str = Field(default="smoking", min_length=1)

    @property
    def is_exposed(self) -> Bools:
        return np.resize([True, False], self.persons)


class CohortRecords(NamedTuple):
    persons: pd.DataFrame
    episodes: pd.DataFrame
    exposures: pd.DataFrame


class Spells(NamedTuple):
    person: Ints
    order: Ints
    days: Ints
    event: Bools


SHORTEST_GAP, SHORTEST_LENGTH = 1, 0

_DEFAULT = Cohort()


def simulate_cohort(
    *,
    persons: int = _DEFAULT.persons,
    exposed: Sequence[float] = _DEFAULT.exposed,
    unexposed: Sequence[float] = _DEFAULT.unexposed,
    gap: tuple[float, float] = _DEFAULT.gap,
    length: tuple[float, float] = _DEFAULT.length,
    days: int = _DEFAULT.days,
    start: date | str = _DEFAULT.start,
    enrolment_days: int = _DEFAULT.enrolment_days,
    frailty: float = _DEFAULT.frailty,
    fixed_counts: bool = _DEFAULT.fixed_counts,
    condition: str = _DEFAULT.condition,
    exposure: str = _DEFAULT.exposure,
    seed: int = 1,
) -> CohortRecords:
    """Persons, episodes and exposures that `Site.load` takes as they are.

    The keywords are the flags of `surveillance simulate cohort`.
    """
    if seed < 0:
        raise InputError(Message("cohort_seed_negative", "The seed must be 0 or more, not {seed}.", seed=seed))
    given = {
        "persons": persons,
        "exposed": exposed,
        "unexposed": unexposed,
        "gap": gap,
        "length": length,
        "days": days,
        "start": start,
        "enrolment_days": enrolment_days,
        "frailty": frailty,
        "fixed_counts": fixed_counts,
        "condition": condition,
        "exposure": exposure,
    }
    return draw_cohort(parse(Cohort, given, "simulate cohort"), seed)


def draw_cohort(cohort: Cohort, seed: int | Sequence[int] = 1) -> CohortRecords:
    """The records of one cohort. The same seed gives the same records."""
    random = np.random.default_rng(seed)
    is_exposed = cohort.is_exposed
    entry = random.integers(cohort.enrolment_days + 1, size=cohort.persons)
    person, start, end = _episodes(cohort, random)
    ids = _person_ids(cohort.persons)
    last_known = (cohort.until - cohort.start).days if cohort.until else np.inf

    def dated(days: Ints, known: Bools | bool = True) -> pd.Series:
        return pd.Series(np.datetime64(cohort.start, "D") + days).where(known & (days <= last_known))

    persons = pd.DataFrame(
        {
            "person_id": ids,
            "follow_up_start": dated(entry),
            "follow_up_end": dated(entry + cohort.days),
            "sex": random.choice(["female", "male"], cohort.persons),
        }
    )
    episodes = pd.DataFrame(
        {
            "person_id": ids[person],
            "condition": cohort.condition,
            "start_date": dated(entry[person] + start),
            "end_date": dated(entry[person] + end, known=end <= cohort.days),
        }
    )
    exposures = pd.DataFrame(
        {
            "person_id": ids[is_exposed],
            "exposure": cohort.exposure,
            "start_date": dated(entry[is_exposed]),
            "end_date": dated(entry[is_exposed] + cohort.days),
        }
    )
    return CohortRecords(
        persons.dropna(subset="follow_up_start", ignore_index=True),
        episodes.dropna(subset="start_date", ignore_index=True),
        exposures.dropna(subset="start_date", ignore_index=True),
    )


def draw_spells(cohort: Cohort, seed: int | Sequence[int] = 1) -> Spells:
    """The spells that a study would find in the records of this seed, for a cohort that all enter on one day."""
    person, start, end = _episodes(cohort, np.random.default_rng(seed))
    # Each episode is followed by the spell of the next order, until the person's next episode or their exit.
    order = 1 + np.arange(len(person)) - np.searchsorted(person, person)
    event = np.r_[person[1:] == person[:-1], False]
    days = np.where(event, np.roll(start, -1), cohort.days) - end
    at_risk = days > 0
    return Spells(person[at_risk], order[at_risk], days[at_risk], event[at_risk])


def _person_ids(count: int) -> NDArray[np.str_]:
    """From p001 to p600, so that they sort as their numbers do."""
    numbers = np.arange(1, count + 1).astype(str)
    return np.char.add("p", np.char.zfill(numbers, len(str(count))))


def _episodes(cohort: Cohort, random: np.random.Generator) -> tuple[Ints, Ints, Ints]:
    """Each episode's person, and its first and last day counted from entry, in order of person and time."""
    proneness = np.ones(cohort.persons)
    if cohort.frailty:
        proneness = np.maximum(random.gamma(1 / cohort.frailty, cohort.frailty, cohort.persons), 1e-12)

    def normal_days(count: int, mean_and_deviation: tuple[float, float], least: int) -> Ints:
        return np.maximum(np.rint(random.normal(*mean_and_deviation, count)), least).astype(np.int64)

    found = []
    for arm, chances in ((cohort.is_exposed, cohort.exposed), (~cohort.is_exposed, cohort.unexposed)):
        person = np.flatnonzero(arm)
        end = np.zeros_like(person)
        found.append((person, end, end))
        for chance in chances:
            relapses = _who_relapses(chance, proneness[person], cohort.fixed_counts, random)
            start = end + normal_days(len(person), cohort.gap, SHORTEST_GAP)
            seen = relapses & (start <= cohort.days)
            person, start = person[seen], start[seen]
            end = start + normal_days(len(person), cohort.length, SHORTEST_LENGTH)
            found.append((person, start, end))
    person, start, end = (np.concatenate(column) for column in zip(*found, strict=True))
    order = np.argsort(person, kind="stable")
    return person[order], start[order], end[order]


def _who_relapses(chance: float, proneness: Floats, fixed_counts: bool, random: np.random.Generator) -> Bools:
    # Proneness multiplies the hazard: a person's own chance is 1 - (1 - chance) ** proneness.
    resistance = random.exponential(size=len(proneness)) / proneness
    if fixed_counts:
        rank = resistance.argsort().argsort()
        return rank < round(chance * len(proneness))
    hazard = -np.log1p(-chance) if chance < 1 else np.inf
    return resistance < hazard
