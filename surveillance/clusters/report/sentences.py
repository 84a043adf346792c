"""A cluster test's answer in words."""

from typing import Any

import numpy as np
import pandas as pd

from surveillance.core.formats import day, listed, number, p_value, plural
from surveillance.methods.clusters.finding import Verdict, verdict

HEADLINES: dict[Verdict, str] = {
    "significant": "The cases cluster more than chance would explain",
    "doubtful": "The evidence of clustering is doubtful",
    "not_significant": "Chance could explain the pattern",
    "not_assessed": "Not assessed",
}


def summary(p: float, evidence: str) -> str:
    return f"{HEADLINES[verdict(p)]} ({p_value(p)}). {evidence}"


def against(expected: float) -> str:
    rounded = number(expected, 2)
    return f"where about {rounded} {'was' if rounded == '1' else 'were'} expected"


def span(first: np.datetime64, last: np.datetime64) -> str:
    start, end = pd.Timestamp(first), pd.Timestamp(last)
    if start == end:
        return f"on {day(start)}"
    if (start.month, start.day, end.month, end.day) == (1, 1, 12, 31):
        return f"in {start.year}" if start.year == end.year else f"from {start.year} to {end.year}"
    return f"from {day(start, year=start.year != end.year)} to {day(end)}"


def distance(length: float, geographic: bool) -> str:
    return f"{number(length)} {'km' if geographic else 'unit' if length == 1 else 'units'}"


def how_found(result: dict[str, Any]) -> str:
    draws = result["replicates"]
    return {
        "permutation": f"The p-value is from {plural(draws, 'shuffle')}, with seed {result['seed']}.",
        "simulation": f"The p-value is from {plural(draws, 'simulation')}, with seed {result['seed']}.",
        "exact": f"The p-value is exact, from all {plural(draws, 'arrangement')}.",
        "bound": f"None of {plural(draws, 'simulation')} was as extreme. The p-value is an upper bound.",
    }[result["p_method"]]


def factors_in_words(factors: pd.DataFrame) -> str:
    """What the general route suggests, judged by its last steps."""
    general = factors[(factors["route"] == "general") & factors["first"].isna()]
    if len(general) < 2:
        return ""
    if general["verdict"].iloc[0] != "significant":
        return "All the cases together show no significant cluster, so there is none for the factors to explain."
    depth = general["factors"].str.count(" & ").iloc[1:]
    last = general.iloc[1:][depth == depth.max()]
    if stays := list(last["factors"][last["verdict"] == "significant"]):
        return (
            f"The clustering stays among cases with {listed(stays)}. These factors may play a part, but something "
            "more ties those cases together, such as a common source."
        )
    if (last["verdict"] == "not_assessed").any():
        return "Not every last step could be assessed, so it is open whether the factors explain the cluster."
    return (
        "The significance vanishes once the cases are restricted, which suggests that the factors explain the "
        "cluster. Fewer cases also give less power: compare steps of equal size."
    )
