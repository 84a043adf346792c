"""The strata of populations and reference rates, read so that nobody is counted twice."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from surveillance.methods.age_groups import Ages, ages_of, overlapping
from surveillance.store.connection import Store
from surveillance.store.relations import Relation

EVERYBODY = (
    *("t", "total", "all", "all ages", "both", "both sexes", "persons"),
    *("ambos", "ambos sexos", "todos", "todas", "todas las edades", "gesamt", "insgesamt"),
)


@dataclass(frozen=True)
class Overlap:
    """In each census that has just these age groups, one is left out for overlapping another."""

    grouping: list[str]
    left_out: str
    staying: str


def overlaps_in(store: Store, populations: Relation) -> list[Overlap]:
    censuses = store.select("store/strata/censuses", populations=populations)
    return [
        Overlap(grouping, left_out, staying)
        for grouping in store.select("store/strata/groupings", censuses=censuses).values()
        for left_out, staying in overlapping(grouping).items()
    ]


def counted_once(store: Store, populations: Relation) -> Relation:
    if overlaps := overlaps_in(store, populations):
        censuses = store.select("store/strata/censuses", populations=populations)
        populations = store.select(
            "store/strata/without_overlaps", populations=populations, censuses=censuses, overlaps=overlaps
        )
    return with_blank_totals(store, populations)


def with_blank_totals(store: Store, records: Relation) -> Relation:
    return store.select("store/strata/blank_totals", records=records, everybody=EVERYBODY)


def labels_in(store: Store, tables: Sequence[Relation]) -> list[str]:
    """Each `age_group` of the tables."""
    return store.select("store/strata/labels", tables=tables).values()


def labelled_ages(store: Store, tables: Sequence[Relation], read: Callable[[str], Ages | None] = ages_of) -> Relation:
    """The ages in each `age_group` of the tables, where its label tells them."""
    known = {label: ages for label in labels_in(store, tables) if (ages := read(label))}
    return store.select(
        "store/strata/labelled_ages",
        labels=list(known),
        youngest=[float(ages.youngest) for ages in known.values()],
        older=[float(ages.older) for ages in known.values()],
    )
