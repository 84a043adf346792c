"""Matching the names in a study's settings to the records.

A name that matches nothing is an error, never an empty result. Names are looked for among all stored records,
so that a study is not refused merely because its records lie after the as-of date.
"""

from dataclasses import dataclass

from surveillance.core.errors import InputError, SettingError, nearest
from surveillance.core.messages import Message
from surveillance.settings import condition_key
from surveillance.settings.study import Study
from surveillance.store import Snapshot, Store

MOST_STRATA = 500
_IDENTIFYING = ("person_id", "birth_date")


@dataclass(frozen=True)
class MatchedNames:
    """A study's names as the records spell them."""

    condition: str
    gap_days: int
    exposures: list[str]
    # The columns to stratify by, each under a name of ours that no user's column can clash with.
    factors: dict[str, str]
    where: dict[str, list[str]]


def match_names(snapshot: Snapshot, study: Study) -> MatchedNames:
    store = snapshot.store
    if not store.table("persons").count():
        raise InputError(
            Message(
                "study_no_persons",
                'Study "{study}": no persons have been loaded. Run `surveillance load persons FILE`.',
                study=study.name,
            )
        )
    condition = _condition(store, study)
    exposures = _exposures(store, study)

    factors = {}
    for place, name in enumerate(study.stratify):
        factors[f"by_{place}"] = _column(store, study, name)
    for column in factors.values():
        _require_few_strata(store, study, column)

    where = {}
    for name in study.where:
        column = _column(store, study, name)
        where[column] = _kept_values(store, study, name, column)

    gaps = {condition_key(name): given.gap_days for name, given in snapshot.settings.conditions.items()}
    return MatchedNames(condition, gaps.get(condition_key(condition), 0), exposures, factors, where)


def _condition(store: Store, study: Study) -> str:
    known = _stored_values(store, "episodes", "condition")
    if spellings := _spellings(study.condition, known):
        return spellings[0]
    raise InputError(
        Message(
            "study_no_episodes",
            'Study "{study}": there are no episodes of "{name}".{hint}',
            study=study.name,
            name=study.condition,
            hint=_hint(study.condition, known),
        )
    )


def _exposures(store: Store, study: Study) -> list[str]:
    if not study.exposure:
        return []
    known = _stored_values(store, "exposures", "exposure")
    if spellings := _spellings(study.exposure, known):
        return spellings
    raise InputError(
        Message(
            "study_no_such_exposure",
            'Study "{study}": there is no exposure named "{name}".{hint}',
            study=study.name,
            name=study.exposure,
            hint=_hint(study.exposure, known),
        )
    )


def _column(store: Store, study: Study, name: str) -> str:
    known = list(store.table("persons").columns())
    if spellings := _spellings(name, known):
        return spellings[0]
    raise SettingError(
        Message(
            "study_no_such_column",
            'Study "{study}": persons have no column "{name}".{hint}',
            study=study.name,
            name=name,
            hint=_hint(name, known),
        )
    )


def _require_few_strata(store: Store, study: Study, column: str) -> None:
    strata = len(_stored_values(store, "persons", column))
    if strata > MOST_STRATA:
        raise InputError(
            Message(
                "study_too_many_strata",
                'Study "{study}": "{column}" has {strata:whole} values, and a study takes at most {most} strata. '
                "Load a column that puts them in groups.",
                study=study.name,
                column=column,
                strata=strata,
                most=MOST_STRATA,
            )
        )


def _kept_values(store: Store, study: Study, name: str, column: str) -> list[str]:
    """Every spelling of the values that `where` asks of one column."""
    known = _stored_values(store, "persons", column)
    wanted = {condition_key(value) for value in study.where[name]}
    kept = [value for value in known if condition_key(value) in wanted]
    found = {condition_key(value) for value in kept}
    missing = [value for value in study.where[name] if condition_key(value) not in found]
    if not missing:
        return kept

    # No value is quoted where it could be some person's code or birthday: errors are mailed.
    if len(known) > MOST_STRATA or column in _IDENTIFYING:
        raise InputError(
            Message(
                "study_no_such_private_value",
                'Study "{study}": where.{column} has a value that no person has.',
                study=study.name,
                column=name,
            )
        )
    raise InputError(
        Message(
            "study_no_such_value",
            'Study "{study}": no person\'s {column} is "{value}".{hint}',
            study=study.name,
            column=name,
            value=missing[0],
            hint=_hint(missing[0], known),
        )
    )


def _stored_values(store: Store, kind: str, column: str) -> list[str]:
    return store.select("relapse/values", stored=store.table(kind), column=column).values()


def _spellings(name: str, known: list[str]) -> list[str]:
    return [spelling for spelling in known if condition_key(spelling) == condition_key(name)]


def _hint(name: str, known: list[str]) -> Message:
    return nearest(name, known, cutoff=0) or Message("study_none_loaded", " None has been loaded.")
