"""The simple epidemic, in which everyone susceptible is infected in the end, with a background of unrelated cases."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import Field, model_validator

from surveillance.core.errors import InputError
from surveillance.core.messages import Message
from surveillance.core.options import Options
from surveillance.methods.arrays import Bools, Days, Floats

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
        """The cases of the background: by default a quarter in space, and none in time alone."""
        if self.background is not None:
            return int(self.cases * self.background)
        return self.cases // 4 if self.side else 0

    @property
    def related(self) -> int:
        return self.cases - self.unrelated

    @property
    def factor_columns(self) -> list[str]:
        return [f"factor_{number}" for number in range(1, len(self.factor) + 1)]

    @model_validator(mode="after")
    def _someone_to_infect(self) -> Self:
        if self.initial >= self.related:
            raise ValueError(
                Message("epidemic_nobody_to_infect", "the initial and background cases leave nobody to infect.")
            )
        return self


@dataclass(frozen=True)
class SimulatedCases:
    cases: pd.DataFrame
    last_day: date
    """Of the span studied, which may outlast the cases."""


def draw_epidemic(epidemic: Epidemic, generator: np.random.Generator, *, clustered: bool = True) -> SimulatedCases:
    """A line list in order of onset. Unless `clustered`, as many fall evenly on the same span and square."""
    times = _infection_times(epidemic, generator)
    duration = int(times[-1]) + 1
    usual_days = 365 if epidemic.unrelated else 0
    days = max(duration, epidemic.study_days or usual_days)

    day = generator.integers(days, size=epidemic.cases)
    related = np.zeros(epidemic.cases, np.bool_)
    if clustered:
        related[: epidemic.related] = True
        outbreak_day = generator.integers(days - duration + 1)
        day[related] = outbreak_day + times.astype(np.int64)

    first_day = np.datetime64(epidemic.start)
    columns: dict[str, NDArray[np.generic]] = {"onset_date": first_day + day}
    if epidemic.side:
        columns["x"], columns["y"] = _places(epidemic.side, epidemic.inner, related, generator)
    for column, chance in zip(epidemic.factor_columns, epidemic.factor, strict=True):
        chances = np.where(related | (not clustered), chance, chance / 3)
        columns[column] = (generator.random(epidemic.cases) < chances).astype(np.int64)

    order = np.argsort(day, kind="stable")
    in_order = {name: values[order] for name, values in columns.items()}
    cases = pd.DataFrame({"case_id": np.arange(1, epidemic.cases + 1), **in_order})
    return SimulatedCases(cases, (first_day + days - 1).item())


def _infection_times(epidemic: Epidemic, generator: np.random.Generator) -> Floats:
    """With S still susceptible and I infected, the wait for a case is exponential at the rate beta S I."""
    infected = np.arange(epidemic.initial, epidemic.related)
    susceptible = epidemic.related - infected
    waits = generator.standard_exponential(infected.size) / (epidemic.beta * infected * susceptible)
    times: Floats = np.append(np.zeros(epidemic.initial), np.cumsum(waits))
    if times[-1] > LONGEST_DAYS:
        raise InputError(
            Message(
                "epidemic_too_slow",
                "With beta {beta:g}, an epidemic of {cases} cases lasts centuries. Raise beta.",
                beta=epidemic.beta,
                cases=epidemic.related,
            )
        )
    return times


def _places(side: float, inner: float, related: Bools, generator: np.random.Generator) -> Floats:
    """A row of x and a row of y. The related cases share an inner square, which lies anywhere."""
    points = generator.random((related.size, 2))
    corner = generator.random(2) * (1 - inner)
    points[related] = points[related] * inner + corner
    decimals = max(0, 5 - int(np.log10(side)))
    return (side * points.T).round(decimals)


def fit_beta(onsets: Days, initial: int = 1) -> float:
    """The maximum likelihood rate, taking these cases to be the whole of a simple epidemic."""
    if onsets.size <= initial or onsets.min() == onsets.max():
        raise InputError(
            Message(
                "epidemic_cannot_be_fitted",
                "A rate can be fitted only to cases on several days, and more of them than the initial ones.",
            )
        )
    days, at_once = np.unique(onsets.astype("datetime64[D]").astype(np.int64), return_counts=True)
    # A day's cases are spread evenly through it, since waits of no length would overstate the rate.
    earlier_that_day = np.arange(onsets.size) - np.repeat(np.cumsum(at_once) - at_once, at_once)
    times = np.repeat(days, at_once) + (earlier_that_day + 0.5) / np.repeat(at_once, at_once)
    waits = np.diff(times[initial - 1 :])
    infected = np.arange(initial, onsets.size)
    susceptible = onsets.size - infected
    return float(infected.size / np.sum(infected * susceptible * waits))
