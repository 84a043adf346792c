"""Which column holds the areas, where the headers leave it in doubt."""

import re
from dataclasses import dataclass

from surveillance.intake.columns.columns import Columns
from surveillance.intake.columns.hints import AreaHint, area_hint
from surveillance.intake.convert import missing

# A column called "area" often says only whether a home is in town.
_SETTING = re.compile(r"\d|[ur]|(peri-?|semi-?|sub)?(urban[ao]?|rural)( \w+)?", re.IGNORECASE)
_MOST_SETTINGS = 5
_SHARE_THAT_IS_NO_SLIP = 0.05


@dataclass(frozen=True)
class TwoParts:
    """One name or code stands for areas in different larger ones, as a county's does in different states."""

    larger: int  # the position of their column
    example: str
    flags: tuple[str, ...]  # that tell them apart


def likely_area(columns: Columns) -> int | None:
    """An unused column that looks like the areas, if no column holds them or the one that does is a false friend."""
    candidates = [position for position in _area_like(columns) if set(columns.sample.values(position)) - {"0"}]
    if columns.has("area"):
        candidates = [position for position in candidates if _cuts_across(columns, position)]
    # The smallest areas tell the most rows apart. Names are easier to read than codes.
    sample = columns.sample
    return max(candidates, key=lambda each: (_level(columns, each), not sample.holds_counts(each)), default=None)


def two_parts(columns: Columns, position: int) -> TwoParts | None:
    hint = area_hint(columns.headers[position])
    if hint is None:
        return None
    others = {each: area_hint(header) for each, header in enumerate(columns.own_headers) if each != position}
    larger = [each for each, other in others.items() if other and _holds(other, hint)]
    for each in sorted(larger, key=lambda each: (-_level(columns, each), columns.sample.holds_counts(each))):
        example = _shared_name(columns, position, each)
        if example is not None:
            parts = [columns.name_in_sql(each), columns.name_in_sql(position)]
            return TwoParts(each, example, ("--compute", "area=" + " || '/' || ".join(parts)))
    return None


def _holds(larger: AreaHint, smaller: AreaHint) -> bool:
    return 0 < larger.level < smaller.level and larger.role == smaller.role


def _area_like(columns: Columns) -> list[int]:
    return [position for position in columns.unclaimed() if area_hint(columns.headers[position])]


def _level(columns: Columns, position: int) -> int:
    hint = area_hint(columns.headers[position])
    return hint.level if hint else 0


def _cuts_across(columns: Columns, position: int) -> bool:
    """True areas lie within larger ones, or hold smaller ones. Town and country are found in each."""
    if not columns.header_of("area") or "area" in columns.named_by_flags:
        return False
    area = columns.fields["area"]
    values = columns.sample.values(area)
    if len(values) > _MOST_SETTINGS or not all(map(_SETTING.fullmatch, values)):
        return False
    return _shared_name(columns, area, position) is not None and _shared_name(columns, position, area) is not None


def _shared_name(columns: Columns, position: int, within: int) -> str | None:
    """A value of the one column that is found with several of the other."""
    name: str | None = columns.sample.store.select(
        "intake/shape/shared_names",
        raw=columns.sample.raw.rows,
        position=position,
        within=within,
        no_names=(*missing.IN_VALUES, *missing.TOTALS),
        least_share=_SHARE_THAT_IS_NO_SLIP,
    ).value()
    return name
