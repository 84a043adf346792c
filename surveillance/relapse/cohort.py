"""From a study's settings to its spells, by way of the same views that analysts read."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date

from surveillance.core.errors import InputError, nearest
from surveillance.settings import Settings, condition_key
from surveillance.settings.study import Study
from surveillance.store import Store, narrowed

MOST_STRATA = 500


@dataclass(frozen=True)
class Selection:
    """A study's names as the records spell them."""

    database: str
    condition: str
    exposures: list[str]
    stratify: list[str]
    where: dict[str, list[str]]
    gap_days: int

    @property
    def factors(self) -> list[str]:
        """Our names for the columns to stratify by, which no user's column can clash with."""
        return [f"by_{place}" for place in range(len(self.stratify))]


def select(store: Store, study: Study, settings: Settings) -> Selection:
    """Match the study to the records. A name that matches nothing is an error, never an empty result."""
    database = store.database
    columns = list(store.columns("persons"))

    def values(kind: str, column: str) -> list[str]:
        found = store.rows("relapse/names", database=database, kind=kind, column=column)
        return ["unknown" if row.name is None else row.name for row in found]

    def spellings(name: str, known: list[str], fault: str) -> list[str]:
        matches = [spelling for spelling in known if condition_key(spelling) == condition_key(name)]
        if not matches:
            hint = nearest(name, known, cutoff=0) or " None has been loaded."
            raise InputError(f'Study "{study.name}": {fault} "{name}".{hint}')
        return matches

    def column(name: str) -> str:
        return spellings(name, columns, "persons have no column")[0]

    if not values("persons", "feed"):
        raise InputError(f'Study "{study.name}": no persons have been loaded. Run `surveillance load persons FILE`.')
    condition = spellings(study.condition, values("episodes", "condition"), "there are no episodes of")[0]
    exposures = []
    if study.exposure:
        exposures = spellings(study.exposure, values("exposures", "exposure"), "there is no exposure named")

    stratify = [column(name) for name in study.stratify]
    for name in stratify:
        if (count := len(values("persons", name))) > MOST_STRATA:
            raise InputError(
                f'Study "{study.name}": "{name}" has {count:,} values, and a study takes at most {MOST_STRATA} strata. '
                "Load a column that puts them in groups."
            )

    where: dict[str, list[str]] = {}
    for name, wanted in study.where.items():
        known = values("persons", column(name))
        # The nearest value is not offered where it could be some person's code or birthday: errors are mailed.
        if len(known) > MOST_STRATA or column(name) in ("person_id", "birth_date"):
            keys = {condition_key(value) for value in wanted}
            known = [value for value in known if condition_key(value) in keys]
            if keys - {condition_key(value) for value in known}:
                raise InputError(f'Study "{study.name}": where.{name} has a value that no person has.')
        fault = f"no person's {name} is"
        where[column(name)] = [spelling for value in wanted for spelling in spellings(value, known, fault)]

    gaps = {condition_key(name): given.gap_days for name, given in settings.conditions.items()}
    return Selection(database, condition, exposures, stratify, where, gaps.get(condition_key(condition), 0))


@contextmanager
def spells_of(store: Store, study: Study, selection: Selection, as_of: date) -> Iterator[None]:
    """For the length of the block, the TEMP tables `study_spells`, `study_persons` and the rest hold this study."""
    # There is one condition and one exposure here, so the views see each as the number 0, which sorts fastest.
    followed = {
        "persons": "SELECT person AS person_id, entry_date AS follow_up_start, exit_date AS follow_up_end "
        "FROM study_persons",
        "episodes": "SELECT person AS person_id, 0 AS condition, start_date, end_date "
        "FROM study_records SEMI JOIN study_persons USING (person)",
        "exposures": "SELECT person AS person_id, 0 AS exposure, start_date, end_date FROM study_exposures",
        "condition_settings": f"SELECT 0 AS condition, {selection.gap_days} AS gap_days",
    }
    merged = {
        "episode_order": "SELECT person AS person_id, 0 AS condition, * EXCLUDE (person) FROM study_episodes",
        # A span of no days keeps the exposure's name in the views, even when nobody here has it.
        "exposures": "SELECT person AS person_id, 0 AS exposure, start_date, end_date FROM study_effects "
        "UNION ALL SELECT 0, 0, DATE '2000-01-01', DATE '2000-01-01'",
    }
    factors = ", ".join(["everyone", *selection.factors])
    try:
        store.run("relapse/cohort", study=study, as_of=as_of, factors=factors, **vars(selection))
        with narrowed(store, **followed):
            store.run("relapse/courses", study=study)
            with narrowed(store, **merged):
                store.run("relapse/spells", study=study)
        yield
    finally:
        store.run("relapse/drop")
