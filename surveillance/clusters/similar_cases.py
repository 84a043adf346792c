"""--groups N: the cases divided by hierarchical clustering on their factors, and each group put into words."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from surveillance.clusters import criteria
from surveillance.clusters.case_data import CaseData
from surveillance.clusters.options import CommonOptions
from surveillance.clusters.steps import Group, Step, categories, lacking
from surveillance.core.messages import Message, verbatim
from surveillance.methods.arrays import Bools, Floats, Ints
from surveillance.methods.clusters.hierarchy import category_axes, number_axes, ward_groups
from surveillance.settings.criteria import Criterion, parse_criterion

_MOST_NUMBERS_THAT_ARE_CODES = 10
_MOST_VALUES_NAMED = 3
_SMALLEST_SHARE_NAMED = 0.1
_TELLING_DIFFERENCE = 0.1
"""How far a group's mean must lie from everyone's, where two categories are 1 apart, for a factor to describe it."""


@dataclass(frozen=True)
class _Category:
    """A factor whose values are alike or not, and nothing in between."""

    of_case: Ints
    names: list[Message]
    axes: Floats

    def among(self, members: Bools) -> Message:
        """As in "sex=female", or "60% strain=B and 40% strain=C"."""
        shares = np.bincount(self.of_case[members]) / members.sum()
        commonest = np.argsort(-shares, kind="stable")[:_MOST_VALUES_NAMED]
        if shares.max() == 1:
            return self.names[int(commonest[0])]
        parts = [
            # Rounded down, so that "100%" is never said of a mixed group.
            Message("group_share", "{share}% {value}", share=int(100 * shares[each] + 1e-9), value=self.names[each])
            for each in commonest
            if shares[each] >= min(_SMALLEST_SHARE_NAMED, shares.max())
        ]
        return Message("group_shares", "{parts:and}", parts=parts)


@dataclass(frozen=True)
class _Number:
    """A factor that is a quantity, such as age."""

    column: str
    of_case: Floats
    axes: Floats

    def among(self, members: Bools) -> Message:
        """As in "age 3 to 19, median 8"."""
        values = self.of_case[members]
        known = values[~np.isnan(values)]
        if not known.size:
            return _blank(self.column)
        extent = Message(
            "group_range",
            "{column} {low:number} to {high:number}, median {median:number}",
            column=self.column,
            low=known.min(),
            high=known.max(),
            median=np.median(known),
        )
        if known.size == values.size:
            return extent
        return Message(
            "group_range_and_blanks", "{extent}, {blanks:whole} blank", extent=extent, blanks=values.size - known.size
        )


def formed_steps(data: CaseData, options: CommonOptions) -> list[Step]:
    """A step for each group, from the largest. Every case is in one, and no control in any."""
    assert options.groups
    is_case = data.count > 0
    if not is_case.any():
        return []
    factors = [_factor(parse_criterion(text), data.rows[is_case]) for text in options.factor]
    group_of_case = ward_groups(np.hstack([factor.axes for factor in factors]), options.groups)

    steps = []
    for number in range(group_of_case.max() + 1):
        members = is_case.copy()
        members[is_case] = group_of_case == number
        name = Message(
            "group_name",
            "group {number} ({traits:semicolons})",
            number=number + 1,
            traits=_traits(factors, group_of_case == number),
        )
        steps.append(Step((Group(name, members),), is_formed=True))
    return steps


def _traits(factors: list[_Category | _Number], members: Bools) -> list[Message]:
    """What sets these cases apart. A factor in which they are like everyone else goes unsaid."""
    telling = []
    for factor in factors:
        own = factor.axes[members]
        is_shared = (own == own[0]).all()
        difference = np.linalg.norm(own.mean(axis=0) - factor.axes.mean(axis=0))
        if is_shared or difference >= _TELLING_DIFFERENCE:
            telling.append(factor)
    return [factor.among(members) for factor in telling or factors]


def _factor(factor: Criterion, cases: pd.DataFrame) -> _Category | _Number:
    if not criteria.names_values(factor, cases):
        category = np.where(criteria.holds(factor, cases), 0, 1)
        names = [verbatim(str(factor)), lacking(factor)]
    elif (numbers := _as_quantity(factor, cases)) is not None:
        return _Number(factor.column, numbers, number_axes(numbers))
    else:
        category, values = categories(factor, cases)
        names = [verbatim(f"{factor.column}={value}") for value in values]
    category = np.where(criteria.is_blank(factor, cases), len(names), category)
    return _Category(category, [*names, _blank(factor.column)], category_axes(category))


def _as_quantity(factor: Criterion, cases: pd.DataFrame) -> Floats | None:
    """A file's own columns are text. They are quantities if they hold many numbers, and none that looks like a code."""
    column = cases[factor.column]
    if pd.api.types.is_numeric_dtype(column):
        return column.to_numpy(np.float64, na_value=np.nan)
    text = criteria.as_text(column)
    numbers = pd.to_numeric(text, errors="coerce").to_numpy(np.float64, na_value=np.nan)
    are_numbers = np.isfinite(numbers[text.notna()]).all()
    are_codes = factor.column == "area" or text.str.match(r"0\d").any()
    if are_numbers and not are_codes and text.nunique() > _MOST_NUMBERS_THAT_ARE_CODES:
        return numbers
    return None


def _blank(column: str) -> Message:
    return Message("group_blank", "{column} blank", column=column)
