"""Risk factors: the test repeated as the cases are restricted, one factor at a time."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from surveillance.clusters.criteria import Criterion
from surveillance.clusters.options import Inquiry
from surveillance.clusters.registry import ClusterTest
from surveillance.clusters.result import Answer
from surveillance.clusters.sample import Sample
from surveillance.core.errors import InputError
from surveillance.core.formats import plural
from surveillance.methods.arrays import Bools
from surveillance.methods.clusters.finding import Draws, NotAssessed, verdict

MOST_STEPS = 200
COLUMNS = {
    "route": "str",
    "factors": "str",
    "first": "Int64",
    "cases": "int64",
    "statistic": "float64",
    "expected": "float64",
    "p_value": "float64",
    "p_formula": "float64",
    "verdict": "str",
    "reason": "str",
}

Step = tuple[list[str], list[Bools]]
Row = dict[str, Any]


def attempt(run: Callable[[], Answer]) -> Answer | str:
    """The answer, or the reason that there is none."""
    try:
        return run()
    except NotAssessed as reason:
        return str(reason)


def factor_rows(test: ClusterTest, sample: Sample, inquiry: Inquiry, whole: Answer | str) -> Iterator[Row]:
    """`whole` is the answer for all the cases, with which the general route begins."""
    draws = Draws(inquiry.seed, inquiry.replicates)
    steps = _steps(sample, inquiry)
    control = sample.count == 0

    def row(route: str, names: list[str], first: int | None, cases: int, answer: Answer | str) -> Row:
        head = {"route": route, "factors": " & ".join(names) or "all cases", "first": first, "cases": cases}
        if isinstance(answer, str):
            return head | {"verdict": verdict(None), "reason": answer}
        finding = answer.finding
        return head | {
            "statistic": finding.statistic,
            "expected": finding.expected,
            "p_value": finding.p_value,
            "p_formula": finding.figures.get(test.formula or ""),
            "verdict": verdict(finding.p_value),
            "reason": f"There are only {plural(cases, 'such case')}." if cases < (first or 0) else None,
        }

    for first in [None, *sorted(set(inquiry.first))]:
        for names, masks in steps:
            kept = _earliest(sample[np.all(masks, axis=0) | control] if masks else sample, first)
            answer = attempt(partial(test.run, kept, inquiry, draws)) if masks or first else whole
            yield row("general", names, first, kept.cases, answer)
    for names, masks in steps[1:] if test.particular else ():
        assert test.particular is not None
        answer = attempt(partial(test.particular, sample, inquiry, draws, masks))
        yield row("particular", names, None, int(np.all(masks, axis=0).sum()), answer)


def factor_table(test: ClusterTest, sample: Sample, inquiry: Inquiry, whole: Answer | str) -> pd.DataFrame:
    rows = list(factor_rows(test, sample, inquiry, whole)) if inquiry.factor or inquiry.first else []
    return pd.DataFrame(rows, columns=list(COLUMNS)).astype(COLUMNS)


def factor_notes(sample: Sample, inquiry: Inquiry) -> list[str]:
    """Check the factors before any test is run, and say what a reader should know of them."""
    if sample.is_counts and (inquiry.factor or inquiry.first):
        raise InputError("--factor and --first need a line list, with a row for each case. These are counts.")
    notes, cases = [], sample.rows[sample.count > 0]
    for factor in (Criterion.parse(text, sample.rows) for text in inquiry.factor):
        if blank := int(factor.blank(cases).sum()):
            notes.append(f"{factor.column} is blank for {plural(blank, 'case')}, taken not to have the factor.")
        if len(cases) and not factor.divides(cases) and not factor.holds(cases).any():
            notes.append(factor.why_nobody(cases))
    return notes


def _steps(sample: Sample, inquiry: Inquiry) -> list[Step]:
    """No factor, the first, the first two, and so on; where a factor forms groups, each of them."""
    steps: list[Step] = [([], [])]
    latest = steps
    for text in inquiry.factor:
        groups = Criterion.parse(text, sample.rows).groups(sample.rows, both_sides=inquiry.by_group)
        latest = [([*names, name], [*masks, mask]) for names, masks in latest for name, mask in groups]
        steps = steps + latest
        if len(steps) > MOST_STEPS:
            raise InputError(f"These factors form more than {MOST_STEPS} groups. Choose fewer, or give them values.")
    return steps


def _earliest(sample: Sample, first: int | None) -> Sample:
    """The first cases by date, and any controls. The span ends with the last of them."""
    cases = np.flatnonzero(sample.count > 0)
    if first is None or cases.size <= first or sample.calendar is None:
        return sample
    earliest = cases[np.argsort(sample.day[cases], kind="stable")[:first]]
    kept = sample.count == 0
    kept[earliest] = True
    return replace(sample[kept], calendar=sample.calendar.until(sample.day[earliest[-1]]))
