"""The words under a table of factors, for tables written by hand."""

from itertools import product

import numpy as np
import pytest

from surveillance.clusters.conclusion import conclusion, some_stand_out
from surveillance.clusters.factors import FactorRow, with_adjusted_p
from surveillance.core.messages import verbatim
from surveillance.methods.clusters.outcome import holm


def row(name, p_value, depth=1, first=None, **more):
    who = verbatim(f"cases with {name}" if depth else "cases")
    return FactorRow("general", name, who, depth, first, 50, p_value=p_value, sentence=verbatim(f"At {name}."), **more)


def table(of_all, *of_groups, first=()):
    groups = [row(name, p) for name, p in zip("abcdefghijklmnopqrst", of_groups, strict=False)]
    return [*with_adjusted_p([row("all", of_all, 0)]), *with_adjusted_p(groups), *with_adjusted_p(list(first))]


def test_holm_s_p_values():
    # Sorted, they are multiplied by 4, 3, 2 and 1, and never fall.
    assert holm(np.array([0.01, 0.04, 0.03, 0.005])) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert holm(np.array([0.6, 0.7])).tolist() == [1, 1]


@pytest.mark.parametrize(
    ("p_values", "words", "stand_out"),
    [
        ((0.5, 0.5, 0.5), "No part of the cases that was tested shows a cluster.", False),
        ((0.5, 0.07, None), "more than doubtful clustering. 1 part of the cases could not be assessed.", False),
        ((None, None), "1 part of the cases could not be assessed.", False),
        ((0.5, 0.01, 0.5), "explain (p = 0.010 alone, and p = 0.020 allowing for the 2 groups tried). At a.", True),
        ((0.5, 0.01, None), "Cases with a cluster more than chance would explain (p = 0.010). At a.", True),
        ((0.5, 0.5, 0.04), "Cases with b may cluster, but the evidence is doubtful (p = 0.040 alone", True),
        ((0.5, 0.04, *[0.5] * 9), "chance could explain it (p = 0.040 alone, and p = 0.40 allowing for the 10", False),
        ((0.01, 0.01, 0.5), "The clustering stays among cases with a.", False),
        ((0.01, 0.04, 0.5), "At a.\nSo it is open", False),
        ((0.01, 0.5, None), "could not be assessed. So it is open", False),
        ((0.01, 0.5, 0.5), "The significance vanishes among cases with a and cases with b", False),
    ],
)
def test_the_words_follow_the_table(p_values, words, stand_out):
    assert words in str(conclusion(table(*p_values)))
    assert some_stand_out(table(*p_values)) is stand_out


def test_no_table_is_contradicted():
    for p_values in product([None, 0.001, 0.03, 0.08, 0.5], repeat=4):
        rows = table(*p_values)
        words = str(conclusion(rows))
        significant = [each for each in rows[1:] if each.verdict == "significant"]
        assert words
        assert all(f"At {each.factors}." in words for each in significant)
        if significant:
            assert "No part" not in words
        if "vanishes" in words:
            assert p_values[0] < 0.05
            assert min(p_values[1:]) > 0.1
        claimed = words.count("cluster more than chance")
        assert claimed == sum(each.verdict_adjusted == "significant" for each in rows[1:])


def test_equal_numbers_of_cases_tell_lost_power_from_an_explanation():
    def words(of_all, of_group):
        return str(conclusion(table(0.001, 0.5, first=[row("all", of_all, 0, 50), row("a", of_group, 1, 50)])))

    assert "also vanishes when 50 cases are tested at every step" in words(0.001, 0.5)
    assert "The first 50 cases already cluster" in words(0.001, 0.5)
    assert "Fewer cases also give less power" in words(0.5, 0.5)
    assert "The first 50 cases with a cluster" in words(0.5, 0.001)
    assert "vanishes" not in words(0.5, 0.001)


def test_too_few_shuffles_for_so_many_groups_are_pointed_out():
    groups = [row("a", 0.01, is_beyond_the_draws=True), *[row("b", 0.5)] * 9]
    assert "raise --replicates" in str(conclusion([*table(0.5), *with_adjusted_p(groups)]))
