"""The model's forms, from the fullest to the plainest, and which one each series and period gets.

A form is refitted on fixed dates, so a period's baseline is the same whenever it is asked for.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from pydantic import Field

from surveillance.core.options import Options
from surveillance.methods.arrays import Bools, Days, Floats, Ints
from surveillance.methods.baselines.model.design import RHYTHMS, Design
from surveillance.methods.baselines.model.fit import NEW_NORMAL, predict
from surveillance.methods.periods import PERIODS_PER_YEAR, Period, period_end
from surveillance.methods.series import Expectation, Series

_FEWEST_CASES = 10
_CASES_FOR_DETAIL = 400
_FEW_HARMONICS = 3
_UNITS = {"day": ("D", 1), "week": ("D", 7), "4-weeks": ("D", 28), "month": ("M", 1), "year": ("Y", 1)}


class ModelOptions(Options):
    years: int = Field(8, ge=3, le=30, description="The most years of history that are used.")
    trend: bool = Field(True, description="Fit a log-linear trend, given three years or more.")
    population: bool = Field(False, description="Model the rate, with the area's population as offset.")


@dataclass(frozen=True)
class _Form:
    fewest: int
    """The known periods that it needs."""
    refit_every: int
    trend: bool = False
    season: bool = False
    note: str = "level only: under 2 years of history"


def _seasonal_forms(year: int) -> tuple[_Form, _Form]:
    """They ask for a little less than whole years, so that a few unknown periods do not cost a form."""
    return (
        _Form(int(2.9 * year), year // 2, trend=True, season=True, note=""),
        _Form(int(1.9 * year), year // 2, season=True, note="season but no trend: under 3 years of history"),
    )


# A young series is refitted more often.
_FORMS: dict[Period, tuple[_Form, ...]] = {
    "day": (*_seasonal_forms(364), _Form(182, 28), _Form(49, 7), _Form(21, 1)),
    "week": (*_seasonal_forms(52), _Form(52, 8), _Form(26, 4), _Form(10, 1)),
    "4-weeks": (*_seasonal_forms(13), _Form(6, 1)),
    "month": (*_seasonal_forms(12), _Form(6, 1)),
    "year": (_Form(6, 1, trend=True, note=""), _Form(3, 1, note="level only: under 6 years of history")),
}


def model(series: Series, options: ModelOptions) -> Expectation:
    period, forms = series.period, _FORMS[series.period]
    gap, longest = RHYTHMS[period].gap, options.years * PERIODS_PER_YEAR[period]
    unit = "four-week periods" if period == "4-weeks" else f"{period}s"
    baseline = Expectation.unknown(series, f"needs {forms[-1].fewest + gap} {unit} of history")
    # Padding gives every fit the same shape, wherever the matrix begins and ends.
    margins = ((0, 0), (longest + gap, forms[0].refit_every))
    history = np.pad(series.history, margins, constant_values=np.nan)
    population = _population(series) if options.population else np.ones((1, len(series.starts)))
    exposure = np.pad(np.nan_to_num(population, nan=1) * _days(series), margins, mode="edge")
    exposure = np.broadcast_to(exposure, history.shape)

    for form in forms:
        for first, stop in _blocks(series, form.refit_every):
            waiting = np.flatnonzero(np.isnan(baseline.expected[:, first:stop]).any(axis=1))
            if not len(waiting):
                continue
            end = first + longest
            counts = history[waiting, first : end + gap + form.refit_every]
            _forget_before_first_case(counts[:, :longest], period)
            for members, design, note in _groups(counts[:, :longest], period, form, options):
                rows, columns = waiting[members], slice(end - design.past, end + gap + design.ahead)
                size = exposure[rows, columns] / exposure[rows, end, None]
                answer = predict(counts[members, longest - design.past :], size, design)
                at = rows, slice(first, stop)
                empty = np.isnan(baseline.expected[at])
                baseline.reason[at] = np.where(empty, note, baseline.reason[at])
                for matrix, values in zip((baseline.expected, baseline.dispersion), answer, strict=True):
                    matrix[at] = np.where(empty, values[:, : stop - first], matrix[at])
    if options.population:
        baseline.reason[np.isnan(population) & (baseline.reason == "")] = "no population offset: none is known"
    return baseline


def model_history(options: ModelOptions, period: Period) -> int:
    return options.years * PERIODS_PER_YEAR[period] + RHYTHMS[period].gap + _FORMS[period][0].refit_every


def _forget_before_first_case(past: Floats, period: Period) -> None:
    """Long zeros, then cases in most periods for most of a year: reporting began, and the zeros are no history."""
    long = max(NEW_NORMAL * PERIODS_PER_YEAR[period], 3)
    cases = past > 0
    before = np.arange(past.shape[1]) < cases.argmax(axis=1)[:, None]
    known = ~np.isnan(past)
    zeros, since = (known & before).sum(axis=1), (known & ~before).sum(axis=1)
    began = (zeros >= long) & (since >= long) & (cases.sum(axis=1) >= NEW_NORMAL * since)
    past[before & began[:, None]] = np.nan


def _groups(past: Floats, period: Period, form: _Form, options: ModelOptions) -> Iterator[tuple[Bools, Design, str]]:
    """The rows with enough history for the form, in groups that share a design, and what to say of each."""
    year, known = PERIODS_PER_YEAR[period], ~np.isnan(past)
    enough = known.sum(axis=1) >= form.fewest
    spans = options.years - known.argmax(axis=1) // year
    richness = np.digitize(np.nansum(past, axis=1), [_FEWEST_CASES, _CASES_FOR_DETAIL])
    for span, rich in set(zip(spans[enough].tolist(), richness[enough].tolist(), strict=True)):
        rhythm, sparse, detailed = RHYTHMS[period], rich == 0, rich == 2
        season = form.season and not sparse
        design = Design(
            period,
            past=span * year,
            ahead=form.refit_every,
            trend=form.trend and options.trend and not sparse,
            harmonics=(rhythm.harmonics if detailed else _FEW_HARMONICS) if season else 0,
            sharp=season and detailed,
            weekday=period == "day" and not sparse,
            year_length=rhythm.year_lengths[0],
        )
        note = f"level only: under {_FEWEST_CASES} cases in the history" if sparse else form.note
        yield enough & (spans == span) & (richness == rich), design, note


def _blocks(series: Series, length: int) -> Iterator[tuple[int, int]]:
    """The runs of columns that share a fit, from the one that holds the run-up's start."""
    firsts = np.flatnonzero(np.diff(_numbers(series.starts, series.period) // length)) + 1
    bounds = [0, *firsts.tolist(), len(series.starts)]
    return ((first, stop) for first, stop in pairwise(bounds) if stop > series.run_up_start)


def _numbers(starts: Days, period: Period) -> Ints:
    """Each period's number, counted from 1970."""
    unit, length = _UNITS[period]
    return starts.astype(f"datetime64[{unit}]").astype(np.int64) // length


def _days(series: Series) -> Floats:
    """Each period's length: February is short, and the four-week period that takes week 53 is long."""
    mondays = np.is_busday(series.starts[:1], weekmask="Mon").all()
    ends = period_end(series.starts, series.period, "iso" if mondays else "mmwr")
    return (ends - series.starts).astype(np.float64) + 1


def _population(series: Series) -> Floats:
    """The latest known population, and the first one before that. NaN for a series with none."""
    if series.population is None:
        return np.full(series.observed.shape, np.nan)
    known = series.population > 0
    latest = np.maximum.accumulate(np.where(known, np.arange(known.shape[1]), known.argmax(axis=1)[:, None]), axis=1)
    return np.take_along_axis(np.where(known, series.population, np.nan), latest, axis=1)
