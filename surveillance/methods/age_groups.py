"""What the label of an age group means, and which groups of a census count the same people."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

OLDEST = 150

# In English, Spanish, Portuguese, French and German.
_MONTH = (
    r"(?:j[aä]n|ene|fe[bv]|fév|m[aä]r|mrz|apr|abr|avr|ma[iy]|ju[nil]|aug|ago|aoû|se[pt]|o[ck]t|out|nov|d[eéi][cz])"
    r"(?:t|s|v|r|n|l)?\.?"
)
_DATE = re.compile(rf"\d+[-/. ]+{_MONTH}([-/. ]+\d+)?|{_MONTH}[-/. ]+\d+|\d+([-/.])\d+\2\d+([ t][\d:.]+)?|[3-5]\d{{4}}")
_NUMBER = re.compile(r"(\d+(?:\.\d+)?)\s*([^\W\d]*)")
_IN_A_YEAR = {
    r"m|mos?|mths?|months?|mes|meses|mois|monate?": 12,
    r"w|wks?|weeks?|semanas?": 52,
    r"d|days?|d[ií]as?": 365,
}

_UP_TO = re.compile(r"≤|<=|up to|hasta|(?:and|or|y|o) (?:under|less|younger|menos)|_le")
_BELOW = re.compile(r"<|under|less|below|meno[sr]|moins|unter|_lt")
_ABOVE = re.compile(r"^\s*(?:>(?!=)|over|above|más de|mayor(?:es)? de|über)")
_FROM = re.compile(r"\+|>|≥|over|older|above|\bup\b|plus|m[aá]s|mais|mayor|älter|mehr|_ge")


class Ages(NamedTuple):
    """In years: from `youngest`, up to but not including `older`."""

    youngest: float
    older: float

    def holds(self, other: "Ages") -> bool:
        return self.youngest <= other.youngest and other.older <= self.older

    def overlaps(self, other: "Ages") -> bool:
        """Groups written 0-5 and 5-10 only touch."""
        first, second = sorted((self, other))
        if first.holds(second) or second.holds(first):
            return True
        return first.older - second.youngest > 1


def looks_like_a_date(label: str) -> bool:
    """A spreadsheet turns 5-9 into 05-Sep, and 10-14 into Oct-14."""
    return bool(_DATE.fullmatch(label.strip().lower()))


def ages_of(label: str) -> Ages | None:
    """As in 0-4, 5 to 14, <1, 65+ or 6-11 months. None if it does not say."""
    label = label.lower()
    # A number before the last two is the group's own, as in "03: 10-14".
    numbers = _NUMBER.findall(label)[-2:]
    if not numbers or looks_like_a_date(label):
        return None
    (first, first_unit), (last, last_unit) = numbers[0], numbers[-1]
    last_in_a_year = _in_a_year(last_unit) or 1
    is_own_unit = _in_a_year(first_unit) or re.fullmatch(r"y|yrs?|years?|años?", first_unit)
    first_in_a_year = (_in_a_year(first_unit) or 1) if is_own_unit else last_in_a_year

    start = float(first) / first_in_a_year
    at_last = float(last) / last_in_a_year
    after_last = (math.floor(float(last)) + 1) / last_in_a_year
    if len(numbers) == 2:
        ages = Ages(start, at_last if _BELOW.search(label) else after_last)
    elif _UP_TO.search(label):
        ages = Ages(0, after_last)
    elif _BELOW.search(label):
        ages = Ages(0, at_last)
    elif _ABOVE.search(label):
        ages = Ages(after_last, math.inf)
    elif _FROM.search(label):
        ages = Ages(start, math.inf)
    else:
        ages = Ages(start, after_last)
    return ages if ages.youngest < min(ages.older, OLDEST) else None


def _in_a_year(unit: str) -> int | None:
    for words, number in _IN_A_YEAR.items():
        if re.fullmatch(words, unit):
            return number
    return None


def overlapping(labels: Iterable[str]) -> dict[str, str]:
    """The groups to leave out so that nobody counts twice, each with a group that stays and overlaps it.

    Those that stay cover the most ages, and then are the most: 65+ wins over 85+, but not over 65-84 and 85+.
    """
    groups = {label: ages for label in sorted(set(labels)) if (ages := ages_of(label))}
    choices: list[list[str]] = [[]]  # the best that ends with each group
    for label in sorted(groups, key=groups.__getitem__):
        fitting = [choice for choice in choices if not choice or not groups[choice[-1]].overlaps(groups[label])]
        choices.append([*max(fitting, key=lambda choice: _merit(choice, groups)), label])
    staying = max(choices, key=lambda choice: _merit(choice, groups))

    left_out = {}
    for label in sorted(groups.keys() - set(staying)):
        if rivals := [other for other in staying if groups[other].overlaps(groups[label])]:
            left_out[label] = rivals[0]
    return left_out


def _merit(choice: list[str], groups: dict[str, Ages]) -> tuple[float, int]:
    covered = reached = 0.0
    for label in choice:
        # Hardly anybody is older, so 85-99 covers as much as 85+.
        older = min(groups[label].older, 100)
        covered += max(0, older - max(groups[label].youngest, reached))
        reached = older
    return round(covered, 6), len(choice)


def ages_in_first_release(label: str) -> Ages | None:
    """For replaying its nights. It took any numbers in a label for years."""
    bounds = [float(number) for number in re.findall("[0-9]+", label)]
    is_below = re.search(r"^\s*(<|under|less|menos)", label, re.IGNORECASE)
    if not bounds:
        return None
    youngest, older = bounds[0], bounds[-1] + 1
    if is_below or label.startswith("≤"):
        youngest = 0
    elif re.search(r"^\s*(>[^=]|over)", label, re.IGNORECASE):
        youngest += 1
    if re.search(r"\+|>|≥|over|older|más", label, re.IGNORECASE):
        older = math.inf
    elif is_below and "=" not in label:
        older = bounds[0]
    return Ages(youngest, older)
