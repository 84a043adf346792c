"""What the table of risk factors comes to, in words.

No row that is significant by itself goes unmentioned beside a sentence that would deny it. A cluster is claimed only
on the adjusted p-value, and denied only on the plain one.
"""

from surveillance.clusters import phrases
from surveillance.clusters.factors import FactorRow
from surveillance.core.formats import p_value
from surveillance.core.messages import NOTHING, Counted, Message, lines, sentences


def conclusion(rows: list[FactorRow]) -> Message:
    if len(rows) < 2:
        return NOTHING
    of_all, *others = rows
    if of_all.verdict == "significant":
        explanation, how_early = _what_explains_it(others), _how_early(others)
        return lines(explanation, how_early) if explanation else how_early
    return _what_the_whole_hides(of_all, others)


def some_stand_out(rows: list[FactorRow]) -> bool:
    """Whether some of the cases show a cluster that all of them together do not, after allowing for the tests."""
    if not rows or rows[0].verdict == "significant":
        return False
    return any(row.verdict_adjusted != "not_significant" for row in _significant(rows))


def _what_the_whole_hides(of_all: FactorRow, others: list[FactorRow]) -> Message:
    assessed = [row for row in others if row.p_value is not None]
    unassessed = _unassessed(len(others) - len(assessed))
    if _significant(others):
        return lines(_findings(_significant(others)), unassessed)
    if not assessed:
        return unassessed
    if any(row.verdict == "doubtful" for row in (of_all, *assessed)):
        nothing = Message(
            "factors_doubtful_at_most", "No part of the cases that was tested shows more than doubtful clustering."
        )
    else:
        nothing = Message("factors_no_cluster", "No part of the cases that was tested shows a cluster.")
    return sentences(nothing, unassessed)


def _what_explains_it(others: list[FactorRow]) -> Message:
    """All the cases cluster. The general route's last steps say whether the factors explain that."""
    deepest = max(row.depth for row in others)
    if not deepest:
        return NOTHING
    at_the_end = [row for row in others if row.route == "general" and row.depth == deepest]
    last_steps = [row for row in at_the_end if row.first is None]
    still_clustered = [row for row in last_steps if row.verdict_adjusted == "significant"]
    if still_clustered:
        stays = Message(
            "factors_do_not_explain",
            "The clustering stays among {cases}. The factors may play a part, "
            "but something more ties those cases together, such as a common source.",
            cases=phrases.some_of([row.who for row in still_clustered]),
        )
        return lines(stays, _findings(_significant(last_steps)))

    is_open = Message("factors_may_explain", "So it is open whether the factors explain the cluster.")
    suspects = _significant(last_steps) or _significant(at_the_end)
    suspects = suspects or [row for row in last_steps if row.verdict == "doubtful"]
    unassessed = _unassessed(sum(row.verdict == "not_assessed" for row in last_steps))
    if suspects or unassessed:
        return lines(_findings(suspects), sentences(unassessed, is_open))
    vanishes = Message(
        "factors_explain",
        "The significance vanishes among {cases}, which suggests that the factors explain the cluster.",
        cases=phrases.some_of([row.who for row in last_steps]),
    )
    return lines(sentences(vanishes, _among_equal_numbers(others, at_the_end)), _particular_route(others, deepest))


def _among_equal_numbers(others: list[FactorRow], at_the_end: list[FactorRow]) -> Message:
    """Significance is also lost for want of cases, unless as few were enough before."""
    for row in _earliest_that_cluster(others):
        restricted = [each for each in at_the_end if each.first == row.first]
        if all(each.verdict == "not_significant" and not each.lacks_first for each in restricted):
            return Message(
                "factors_not_for_want_of_cases",
                "It also vanishes when {first:whole} cases are tested at every step.",
                first=row.first,
            )
    return Message("factors_less_power", "Fewer cases also give less power: compare steps of equal size, with --first.")


def _particular_route(others: list[FactorRow], deepest: int) -> Message:
    """There, unlike in the general route, a factor that goes with the cluster keeps it significant."""
    return _findings(_significant([row for row in others if row.route == "particular" and row.depth == deepest]))


def _how_early(others: list[FactorRow]) -> Message:
    clustered = _earliest_that_cluster(others)
    if not clustered:
        return NOTHING
    fewest = clustered[0]
    return Message(
        "factors_shown_early", "The first {first:whole} cases already cluster ({p}).", first=fewest.first, p=_p(fewest)
    )


def _earliest_that_cluster(others: list[FactorRow]) -> list[FactorRow]:
    of_all = [row for row in others if not row.depth and not row.lacks_first]
    return [row for row in of_all if row.verdict_adjusted == "significant"]


def _significant(rows: list[FactorRow]) -> list[FactorRow]:
    """Those that are so by themselves, each test once."""
    return [row for row in rows if row.verdict == "significant" and not row.lacks_first]


def _findings(rows: list[FactorRow]) -> Message:
    """The strongest, each with its where and when, and then how many more there are."""
    if not rows:
        return NOTHING
    strongest = sorted(rows, key=lambda row: (row.p_adjusted, row.p_value))[: phrases.MOST_TOLD]
    told = [sentences(_finding(row), row.sentence) for row in strongest]
    if len(rows) > len(strongest):
        told.append(Message("factors_more", "The table has {more:whole} more.", more=len(rows) - len(strongest)))
    if any(row.is_beyond_the_draws and row.verdict_adjusted != "significant" for row in rows):
        told.append(
            Message(
                "factors_too_few_draws", "The shuffles were too few to allow for so many tests: raise --replicates."
            )
        )
    return lines(*told)


def _finding(row: FactorRow) -> Message:
    cases = row.who
    if row.first:
        cases = Message("factors_first_cases", "the first {first:whole} {cases}", first=row.first, cases=cases)
    if row.route == "particular":
        cases = Message("factors_by_particular_route", "by the particular route, {cases}", cases=cases)
    if row.verdict_adjusted == "significant":
        return Message(
            "factors_cluster", "{cases:capital} cluster more than chance would explain ({p}).", cases=cases, p=_p(row)
        )
    if row.verdict_adjusted == "doubtful":
        return Message(
            "factors_doubtful",
            "{cases:capital} may cluster, but the evidence is doubtful ({p}).",
            cases=cases,
            p=_p(row),
        )
    return Message(
        "factors_by_chance",
        "{cases:capital} seem to cluster, but among so many tests chance could explain it ({p}).",
        cases=cases,
        p=_p(row),
    )


def _p(row: FactorRow) -> Message:
    if row.tried == 1:
        return Message("factors_p", "{p:p}", p=row.p_value)
    tried = Message("factors_groups_tried", "{tried:whole} groups tried", tried=row.tried)
    if row.first:
        tried = Message("factors_tests_made", "{tried:whole} tests made", tried=row.tried)
    adjusted = Message("factors_p_adjusted", "{p:p} allowing for the {tried}", p=row.p_adjusted, tried=tried)
    if p_value(row.p_value) == p_value(row.p_adjusted):
        return adjusted
    return Message("factors_p_both", "{p:p} alone, and {adjusted}", p=row.p_value, adjusted=adjusted)


def _unassessed(rows: int) -> Message:
    if not rows:
        return NOTHING
    return Counted(
        "factors_unassessed",
        "{count:whole} part of the cases could not be assessed.",
        "{count:whole} parts of the cases could not be assessed.",
        rows,
    )
