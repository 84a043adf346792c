"""Age bands as SQL."""

from collections.abc import Sequence

from surveillance.settings.age_bands import band_labels
from surveillance.store.statements import Sql, statement


def age_group(age: Sql, bands: Sequence[int]) -> Sql:
    """The label of the band that holds an age in years. It is NULL where the age is blank or below zero."""
    return statement("store/age_group", age=age, labels=band_labels(bands))
