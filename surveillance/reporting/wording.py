"""Numbers and dates as a reader wants them: few digits, and never a false zero."""

import math
from datetime import date
from typing import Any

BLANK = "–"


def _is_blank(value: Any) -> bool:
    return value is None or str(value) in ("nan", "<NA>", "NaT")


def number(value: float | None, digits: int = 3) -> str:
    """So many significant digits, but every digit before the point: 0.0123, 4.5, 1,234."""
    if value is None or _is_blank(value) or math.isinf(value):
        return BLANK
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value)))) if value else 0
    text = f"{value:,.{decimals}f}"
    return (text.rstrip("0").rstrip(".") if "." in text else text).replace("-", "−")


def percent(share: float | None, digits: int = 2) -> str:
    return BLANK if share is None or _is_blank(share) else f"{number(100 * share, digits)}%"


def p_value(p: float | None) -> str:
    """As in "p = 0.034" or "p < 0.001"."""
    if p is None or _is_blank(p):
        return BLANK
    if p < 0.001:
        return "p < 0.001"
    return f"p = {p:.3f}" if p < 0.1 else f"p = {p:.2f}"


def plural(count: float, one: str, many: str | None = None) -> str:
    """As in "1 case" or "1,200 cases"."""
    return f"{count:,.0f} {one if count == 1 else many or one + 's'}"


def day(when: date | None, year: bool = True) -> str:
    """As in "7 November 2011"."""
    if when is None or _is_blank(when):
        return BLANK
    return f"{when.day} {when:%B %Y}" if year else f"{when.day} {when:%B}"


def listed(words: list[str]) -> str:
    """As in "Texas, Cusum and Scan"."""
    return " and ".join([", ".join(words[:-1]), words[-1]] if len(words) > 1 else words)


def one_line(text: str) -> str:
    return " ".join(text.split())
