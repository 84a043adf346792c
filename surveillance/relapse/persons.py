"""The columns by which a study tells persons apart: their own, and those that it makes from `birth_date`."""

from collections.abc import Iterable

from surveillance.settings.age_bands import band_labels
from surveillance.settings.study import Study
from surveillance.store import Relation, Store
from surveillance.store.age_bands import age_group
from surveillance.store.statements import statement

UNKNOWN = "unknown"
"""What a blank is called among strata and categories."""


def made_columns(store: Store, study: Study) -> list[str]:
    """A setting that makes a column overrides a loaded one of that name. No setting asks for `age`, so it does not."""
    is_made = {
        "age": "age" not in store.table("persons").columns(),
        "age_group": study.age_bands is not None,
        "birth_cohort": study.birth_cohort_years is not None,
    }
    return [column for column in is_made if is_made[column]]


def described(store: Store, persons: Relation, study: Study) -> Relation:
    age = statement("relapse/age", start=study.start)
    return store.select(
        "relapse/described_persons",
        persons=persons,
        made=made_columns(store, study),
        age=age,
        age_group=age_group(age, study.age_bands) if study.age_bands else None,
        years=study.birth_cohort_years,
    )


def in_order(strata: Iterable[str], study: Study) -> list[str]:
    """As the alphabet has them, except that the study's age bands go from young to old."""
    bands = list(band_labels(study.age_bands).values()) if study.age_bands else []
    present = set(strata)
    return [band for band in bands if band in present] + sorted(present.difference(bands))
