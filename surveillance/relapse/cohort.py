"""From the records to a study's spells, by way of the same views that analysts read."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

from surveillance.relapse.names import MatchedNames
from surveillance.relapse.persons import described
from surveillance.settings.study import Study
from surveillance.store import Relation, Snapshot


@dataclass(frozen=True)
class CohortTables:
    """A study's rows in the database. The file in sql/relapse/ that makes each one says what a row is."""

    candidates: Relation
    strata: Relation
    persons: Relation
    periods: Relation
    episode_records: Relation
    exposure_records: Relation
    episodes: Relation
    effects: Relation
    pieces: Relation
    spells: Relation


@contextmanager
def cohort_tables(snapshot: Snapshot, study: Study, names: MatchedNames) -> Iterator[CohortTables]:
    """Each table is worked out once, and lasts as long as the block."""
    with ExitStack() as tables:

        def keep(rows: Relation) -> Relation:
            return tables.enter_context(rows.as_table("study"))

        # Who is in the study, and in which stratum.
        factors = list(names.factors)
        everyone = described(snapshot.store, snapshot["persons"], study)
        candidates = keep(snapshot.select("relapse/candidates", persons=everyone, study=study, names=names))
        strata = keep(snapshot.select("relapse/strata", candidates=candidates, factors=factors))
        persons = keep(snapshot.select("relapse/persons", candidates=candidates, strata=strata, factors=factors))

        # Their records of the condition and of the exposure. From here on, the views see nothing else.
        def records_of(kind: str, column: str, spellings: list[str]) -> Relation:
            return snapshot.select(
                "relapse/records", records=snapshot[kind], candidates=candidates, column=column, spellings=spellings
            )

        episode_records = keep(records_of("episodes", "condition", [names.condition]))
        exposure_records = keep(records_of("exposures", "exposure", names.exposures))
        followed = snapshot.narrowed(
            persons=persons,
            episodes=episode_records,
            exposures=exposure_records,
            condition_settings=snapshot.select("relapse/condition_settings", gap_days=names.gap_days),
        )

        # Records that overlap merge into episodes, and into the spans in which the exposure has its effect.
        periods = keep(followed["follow_up_periods"])
        episodes = keep(followed["episode_order"])
        effects = keep(followed.select("relapse/effects", study=study))

        # Between episodes lie the spells at risk, in pieces wherever exposure changes.
        merged = followed.narrowed(follow_up_periods=periods, episode_order=episodes, exposures=effects)
        pieces = keep(merged.select("relapse/pieces", max_order=study.max_order))
        spells = keep(merged.select("relapse/spells", pieces=pieces))

        yield CohortTables(
            candidates, strata, persons, periods, episode_records, exposure_records, episodes, effects, pieces, spells
        )
