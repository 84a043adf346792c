"""`age_bands`, from which monitors and studies make `age_group`. store/age_bands.py puts them into SQL."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated

from pydantic import AfterValidator, Field

from surveillance.core.messages import Message


def _rise(bands: tuple[int, ...]) -> tuple[int, ...]:
    if not bands or any(older <= younger for younger, older in pairwise(bands)):
        raise ValueError(
            Message("age_bands_must_rise", "give the first age of each band, in rising order, as in [0, 5, 15, 65].")
        )
    return bands


AgeBands = Annotated[tuple[Annotated[int, Field(ge=0, le=150, strict=True)], ...], AfterValidator(_rise)]
"""The first age of each band, in years."""


def band_labels(bands: Sequence[int]) -> dict[int, str]:
    """Each band's first age and its label, youngest first: "0-4", "5-14", "15+".

    Nobody is left out: ages below the first band make one more, such as "<18".
    """
    labels = {0: f"<{bands[0]}"} if bands[0] > 0 else {}
    for first, following in pairwise(bands):
        last = following - 1
        labels[first] = f"{first}-{last}" if last > first else str(first)
    labels[bands[-1]] = f"{bands[-1]}+"
    return labels
