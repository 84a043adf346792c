"""The simple epidemic, in which everyone susceptible is infected in the end, with a background of unrelated cases."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from surveillance.core.errors import InputError
from surveillance.core.options import Options
from surveillance.methods.arrays import Days

LONGEST_DAYS = 73_000


class Epidemic(Options):
    cases: int = Field(default=100, ge=2, le=10_000_000, description="All cases, the background included.")
    beta: float = Field(default=0.001, gt=0, description="Infections a day for each infected and susceptible pair.")
    initial: int = Field(default=1, ge=1, description="Cases infected on the epidemic's first day.")
    side: float | None = Field(default=None, gt=0, description="The side of the square; without it, time alone.")
    inner: float = Field(default=0.25, gt=0, le=1, description="The epidemic's square, as a share of that side.")
    background: float | None = Field(default=None, ge=0, lt=1, description="The share of cases that are unrelated.")
    study_days: int | None = Field(default=None, ge=2, le=LONGEST_DAYS, description="The days studied, at least.")
    factor: tuple[Annotated[float, Field(ge=0, le=1)], ...] = Field(
        default=(), description="Each risk factor's chance in the epidemic; a third of it in the background."
    )
    start: date = Field(default=date(2024, 1, 1), le=date(2500, 1, 1), description="The first day studied.")

    @property
    def unrelated(self) -> int:
        """By default a quarter of the cases in space, and none in time alone."""
        return int(self.cases * ((0.25 if self.side else 0) if self.background is None else self.background))

    @model_validator(mode="after")
    def _someone_to_infect(self) -> Self:
        if self.initial >= self.cases - self.unrelated:
            raise ValueError("the initial and background cases leave nobody to infect.")
        return self


@dataclass(frozen=True)
class Simulated:
    cases: pd.DataFrame
    last_day: date


def simulate_epidemic(epidemic: Epidemic, generator: np.random.Generator, *, clustered: bool = True) -> Simulated:
    """A line list in order of onset. Unless `clustered`, as many cases fall evenly on the same span and square.

    With S still susceptible and I infected, the wait for the next case is exponential at the rate beta S I.
    """
    size = epidemic.cases - epidemic.unrelated
    infected = np.arange(epidemic.initial, size)
    waits = generator.standard_exponential(infected.size) / (epidemic.beta * infected * (size - infected))
    times = np.append(np.zeros(epidemic.initial), np.cumsum(waits))
    if times[-1] > LONGEST_DAYS:
        raise InputError(f"With beta {epidemic.beta:g}, an epidemic of {size} cases lasts centuries. Raise beta.")
    duration = int(times[-1]) + 1
    days = max(duration, epidemic.study_days or (365 if epidemic.unrelated else 0))

    related = np.arange(epidemic.cases) < (size if clustered else 0)
    day = generator.integers(days, size=epidemic.cases)
    if clustered:
        day[related] = times.astype(np.int64) + generator.integers(days - duration + 1)
    columns = {"onset_date": np.datetime64(epidemic.start) + day}
    if epidemic.side:
        points = generator.random((epidemic.cases, 2))
        points[related] = points[related] * epidemic.inner + generator.random(2) * (1 - epidemic.inner)
        columns["x"], columns["y"] = (epidemic.side * points.T).round(max(0, 5 - int(np.log10(epidemic.side))))
    for number, chance in enumerate(epidemic.factor, start=1):
        chances = np.where(related | (not clustered), chance, chance / 3)
        columns[f"factor_{number}"] = (generator.random(epidemic.cases) < chances).astype(np.int64)
    order = np.argsort(day, kind="stable")
    cases = pd.DataFrame(
        {"case_id": np.arange(1, day.size + 1)} | {name: each[order] for name, each in columns.items()}
    )
    return Simulated(cases, (np.datetime64(epidemic.start) + days - 1).item())


def fit_beta(onsets: Days, initial: int = 1) -> float:
    """The maximum likelihood rate, taking these cases to be the whole of a simple epidemic."""
    if onsets.size <= initial or onsets.min() == onsets.max():
        raise InputError("A rate can be fitted only to cases on several days, and more of them than the initial ones.")
    days, at_once = np.unique(onsets.astype("datetime64[D]").astype(np.int64), return_counts=True)
    # A day's cases are spread evenly through it, since waits of no length would overstate the rate.
    earlier_that_day = np.arange(onsets.size) - np.repeat(np.cumsum(at_once) - at_once, at_once)
    times = np.repeat(days, at_once) + (earlier_that_day + 0.5) / np.repeat(at_once, at_once)
    infected = np.arange(initial, onsets.size)
    return float(infected.size / np.sum(infected * (onsets.size - infected) * np.diff(times[initial - 1 :])))
