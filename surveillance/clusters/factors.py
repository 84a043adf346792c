"""Risk factors: the test repeated as the cases are restricted, one factor at a time."""

from dataclasses import dataclass, replace
from itertools import product
from typing import Any, Literal

import numpy as np
import pandas as pd

from surveillance.clusters.case_data import CaseData
from surveillance.clusters.criteria import Criterion, Group
from surveillance.clusters.definition import Answer, ClusterTest, attempt
from surveillance.clusters.options import CommonOptions
from surveillance.core.errors import InputError
from surveillance.core.messages import NOTHING, Counted, Message
from surveillance.methods.arrays import Bools
from surveillance.methods.clusters.outcome import Outcome, Verdict, verdict

MOST_STEPS = 200
_COLUMNS = {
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

Step = tuple[Group, ...]
"""One group of each factor so far. A case is in the step if it is in all of them."""


@dataclass(frozen=True)
class FactorRow:
    route: Literal["general", "particular"]
    factors: str
    depth: int
    """How many factors restrict the cases."""
    first: int | None
    cases: int
    statistic: float | None = None
    expected: float | None = None
    p_value: float | None = None
    p_formula: float | None = None
    verdict: Verdict = "not_assessed"
    reason: str | None = None


def factor_notes(data: CaseData, options: CommonOptions) -> list[Message]:
    """Check the factors before any test is run, and say what a reader should know of them."""
    if data.is_counts and (options.factor or options.first):
        raise InputError(
            Message(
                "factors_need_line_list",
                "--factor and --first need a line list, with a row for each case. These are counts.",
            )
        )
    cases = data.rows[data.count > 0]
    notes: list[Message] = []
    for text in options.factor:
        factor = Criterion.parse(text, data.rows)
        blanks = int(factor.blank(cases).sum())
        if blanks:
            notes.append(
                Counted(
                    "factor_is_blank",
                    "{column} is blank for {count:whole} case, taken not to have the factor.",
                    "{column} is blank for {count:whole} cases, taken not to have the factor.",
                    blanks,
                    column=factor.column,
                )
            )
        if len(cases) and not factor.names_groups(cases) and not factor.holds(cases).any():
            notes.append(factor.why_nobody(cases))
    return notes


def factor_rows(
    test: ClusterTest[Any], data: CaseData, options: CommonOptions, for_all: Answer | Message
) -> list[FactorRow]:
    """Every step of both routes. `for_all` is the answer for all the cases, which is known already."""
    steps = _steps(data, options)
    is_control = data.count == 0
    rows = []
    for first in [None, *sorted(set(options.first))]:
        for step in steps:
            kept = data[_members(step) | is_control] if step else data
            kept = _earliest(kept, first)
            answer = attempt(test.run, kept, options) if step or first else for_all
            outcome = answer.outcome if isinstance(answer, Answer) else answer
            row = FactorRow("general", _name(step), len(step), first, kept.cases)
            rows.append(_filled(row, outcome, test.formula))
    if test.particular_route:
        for step in steps[1:]:
            outcome = attempt(test.particular_route, data, options, [group.members for group in step])
            row = FactorRow("particular", _name(step), len(step), None, int(_members(step).sum()))
            rows.append(_filled(row, outcome, test.formula))
    return rows


def factor_table(rows: list[FactorRow]) -> pd.DataFrame:
    return pd.DataFrame([vars(row) for row in rows], columns=list(_COLUMNS)).astype(_COLUMNS)


def factor_conclusion(rows: list[FactorRow]) -> Message:
    """What the general route suggests, judged by its last steps."""
    general = [row for row in rows if row.route == "general" and row.first is None]
    if len(general) < 2:
        return NOTHING
    if general[0].verdict != "significant":
        return Message(
            "factors_nothing_to_explain",
            "All the cases together show no significant cluster, so there is none for the factors to explain.",
        )
    last_steps = [row for row in general if row.depth == general[-1].depth]
    still_clustered = [row.factors for row in last_steps if row.verdict == "significant"]
    if still_clustered:
        return Message(
            "factors_do_not_explain",
            "The clustering stays among cases with {factors:and}. These factors may play a part, "
            "but something more ties those cases together, such as a common source.",
            factors=still_clustered,
        )
    if any(row.verdict == "not_assessed" for row in last_steps):
        return Message(
            "factors_may_explain",
            "Not every last step could be assessed, so it is open whether the factors explain the cluster.",
        )
    return Message(
        "factors_explain",
        "The significance vanishes once the cases are restricted, which suggests that the factors "
        "explain the cluster. Fewer cases also give less power: compare steps of equal size.",
    )


def _steps(data: CaseData, options: CommonOptions) -> list[Step]:
    """No factor, the first, the first two, and so on; where a factor forms groups, each of them."""
    steps: list[Step] = [()]
    latest: list[Step] = [()]
    for text in options.factor:
        groups = Criterion.parse(text, data.rows).groups(data.rows, both_sides=options.by_group)
        latest = [(*step, group) for step, group in product(latest, groups)]
        steps += latest
        if len(steps) > MOST_STEPS:
            raise InputError(
                Message(
                    "factors_too_many_groups",
                    "These factors form more than {most} groups. Choose fewer, or give them values.",
                    most=MOST_STEPS,
                )
            )
    return steps


def _members(step: Step) -> Bools:
    return np.asarray(np.all([group.members for group in step], axis=0))


def _name(step: Step) -> str:
    if not step:
        return str(Message("factors_none", "all cases"))
    return " & ".join(str(group.name) for group in step)


def _earliest(data: CaseData, first: int | None) -> CaseData:
    """The first cases by date, and any controls. The span ends with the last of them."""
    cases = np.flatnonzero(data.count > 0)
    if first is None or cases.size <= first or data.span is None:
        return data
    earliest = cases[np.argsort(data.day[cases], kind="stable")[:first]]
    kept = data.count == 0
    kept[earliest] = True
    return replace(data[kept], span=data.span.until(data.day[earliest[-1]]))


def _filled(row: FactorRow, outcome: Outcome | Message, formula: str | None) -> FactorRow:
    if isinstance(outcome, Message):
        return replace(row, reason=str(outcome))
    if row.first and row.cases < row.first:
        too_few = Counted(
            "factors_fewer_than_first",
            "There is only {count:whole} such case.",
            "There are only {count:whole} such cases.",
            row.cases,
        )
        row = replace(row, reason=str(too_few))
    return replace(
        row,
        statistic=outcome.statistic,
        expected=outcome.expected,
        p_value=outcome.p_value,
        p_formula=outcome.figures.get(formula) if formula else None,
        verdict=verdict(outcome.p_value),
    )
