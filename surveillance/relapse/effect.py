"""The effect of a study's exposure, in sentences."""

from enum import Enum, auto
from functools import partial

from surveillance.core.formats import number, percent
from surveillance.core.messages import NOTHING, Message
from surveillance.relapse.lookup import Indicator, Lookup
from surveillance.relapse.wording import Rounded, interval_name, limits, ratio_number

_EPISODES = {
    "all": Message("study_set_all", "episodes"),
    "first": Message("study_set_first", "first episodes"),
    "relapses": Message("study_set_relapses", "relapses"),
}


class _Direction(Enum):
    LESS = auto()
    MORE = auto()
    SEVERAL_TIMES = auto()
    UNCLEAR = auto()


def _direction_and_size(ratio: Indicator) -> tuple[_Direction, Message]:
    """How the exposed differ, if the interval leaves out 1."""
    if ratio.upper < 1:
        digits = 2 if ratio.estimate > 0.01 else 4  # so that it does not round to 100%
        return _Direction.LESS, Rounded(1 - ratio.estimate, partial(percent, digits=digits))
    if ratio.lower > 1 and ratio.estimate >= 2:
        return _Direction.SEVERAL_TIMES, Rounded(ratio.estimate, partial(number, digits=2))
    if ratio.lower > 1:
        return _Direction.MORE, Rounded(ratio.estimate - 1, percent)
    return _Direction.UNCLEAR, NOTHING


def overall_effect(lookup: Lookup) -> Message:
    study = lookup.study
    if not study.exposure:
        return NOTHING
    ratio = lookup.safest("rate_ratio", lookup.main_set)
    if not ratio.has_lower_limit:
        return Message(
            "study_effect_unknown",
            "The effect of {exposure} could not be estimated. {reason}",
            exposure=study.exposure,
            reason=ratio.note,
        )

    values = {
        "exposure": study.exposure,
        "episodes": _EPISODES[lookup.main_set],
        "interval": interval_name(study),
        "limits": limits(ratio, ratio_number),
    }
    if not ratio.is_known:
        return Message(
            "study_none_without",
            "There were no {episodes} without {exposure} ({interval} of the rate ratio: {limits}).",
            **values,
        )
    if ratio.estimate == 0:
        return Message(
            "study_none_with",
            "There were no {episodes} with {exposure} ({interval} of the rate ratio: {limits}).",
            **values,
        )

    direction, size = _direction_and_size(ratio)
    values |= {"size": size, "ratio": Rounded(ratio.estimate, ratio_number)}
    return {
        _Direction.LESS: Message(
            "study_effect_less",
            "With {exposure}, {episodes} came {size} less often than without "
            "(rate ratio {ratio}, {interval} {limits}).",
            **values,
        ),
        _Direction.MORE: Message(
            "study_effect_more",
            "With {exposure}, {episodes} came {size} more often than without "
            "(rate ratio {ratio}, {interval} {limits}).",
            **values,
        ),
        _Direction.SEVERAL_TIMES: Message(
            "study_effect_times",
            "With {exposure}, {episodes} came {size} times as often as without "
            "(rate ratio {ratio}, {interval} {limits}).",
            **values,
        ),
        _Direction.UNCLEAR: Message(
            "study_effect_unclear",
            "With {exposure}, {episodes} were not clearly more or less frequent than without "
            "(rate ratio {ratio}, {interval} {limits}).",
            **values,
        ),
    }[direction]


def effect_in_each_set(lookup: Lookup) -> Message:
    """On first episodes and on relapses, where the overall effect is on both together."""
    clauses = []
    for episodes in lookup.distinct_sets[1:]:
        ratio = lookup.safest("rate_ratio", episodes)
        if ratio.estimate > 0 and ratio.has_limits:
            clauses.append(_clause(episodes, ratio))
    match clauses:
        case [only]:
            return Message("study_one_set_alone", "Taken alone, {effect}.", effect=only)
        case [first, relapses]:
            return Message("study_each_set_alone", "Taken alone, {one}, and {other}.", one=first, other=relapses)
    return NOTHING


def _clause(episodes: str, ratio: Indicator) -> Message:
    direction, size = _direction_and_size(ratio)
    values = {
        "episodes": _EPISODES[episodes],
        "size": size,
        "ratio": Rounded(ratio.estimate, ratio_number),
        "limits": limits(ratio, ratio_number),
    }
    match direction:
        case _Direction.LESS:
            return Message("study_set_less", "{episodes} came {size} less often ({ratio}, {limits})", **values)
        case _Direction.MORE:
            return Message("study_set_more", "{episodes} came {size} more often ({ratio}, {limits})", **values)
        case _Direction.SEVERAL_TIMES:
            return Message("study_set_times", "{episodes} came {size} times as often ({ratio}, {limits})", **values)
        case _Direction.UNCLEAR:
            return Message("study_set_unclear", "{episodes} showed no clear difference ({ratio}, {limits})", **values)
