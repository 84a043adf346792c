"""Reading the records under the names that the settings' aliases give them. What is stored stays as it is."""

from collections.abc import Mapping
from dataclasses import dataclass

from surveillance.settings import Settings, condition_key
from surveillance.store.connection import Store
from surveillance.store.relations import Relation

_NAMED_COLUMNS = {
    "cases": ("condition", "area"),
    "persons": ("area",),
    "episodes": ("condition",),
    "counts": ("condition", "area"),
    "populations": ("area",),
    "areas": ("area",),
    "neighbours": ("area", "neighbour"),
    "reference_rates": ("condition",),
}

# For the kinds whose rows add up: what a figure is for, and the figure.
_FIGURES = {
    "counts": (("condition", "area", "period", "period_start"), "coalesce(observed, at_least)"),
    "populations": (("area", "year"), "population"),
}

# For the kinds that have one row to a key.
_KEYS = {
    "episodes": ("person_id", "condition", "start_date"),
    "areas": ("area",),
    "neighbours": ("area", "neighbour"),
    "reference_rates": ("condition", "sex", "age_group"),
}


@dataclass(frozen=True)
class Aliases:
    """For each stored name that is joined with others, the name of them all. That one stands for itself."""

    store: Store
    conditions: Mapping[str, str]
    areas: Mapping[str, str]

    @classmethod
    def of(cls, store: Store, settings: Settings) -> "Aliases":
        conditions = {}
        if by_key := settings.condition_aliases:
            for spelling in store.select("store/aliases/spellings", conditions=store.table("conditions")).values():
                if name := by_key.get(condition_key(spelling)):
                    conditions[spelling] = name
        return cls(store, conditions, settings.area_aliases)

    def joined(self, kind: str, records: Relation) -> Relation:
        """The records under their joint names, with none counted twice for having come under two."""
        columns = _NAMED_COLUMNS.get(kind, ())
        if not self._names(columns):
            return records
        if kind in _FIGURES:
            key, figure = _FIGURES[kind]
            renamed = self._traced(records, columns)
            return self.store.select("store/aliases/figures", renamed=renamed, key=key, figure=figure)
        if kind in _KEYS:
            return self.store.select("store/aliases/latest", renamed=self._traced(records, columns), key=_KEYS[kind])
        if kind == "cases" and self.conditions:
            records = self.store.select("store/aliases/cases", renamed=self._traced(records, ("condition",)))
            return self.renamed(records, ("area",))
        return self.renamed(records, columns)

    def renamed(self, rows: Relation, columns: tuple[str, ...]) -> Relation:
        """Every row, with the joint names in these columns."""
        if names := self._names(columns):
            return self.store.select("store/aliases/renamed", records=rows, names=names, traced=False)
        return rows

    def _traced(self, rows: Relation, columns: tuple[str, ...]) -> Relation:
        return self.store.select("store/aliases/renamed", records=rows, names=self._names(columns), traced=True)

    def _names(self, columns: tuple[str, ...]) -> dict[str, Mapping[str, str]]:
        """Each of the columns that has aliases, with them."""
        by_column = {"condition": self.conditions, "area": self.areas, "neighbour": self.areas}
        return {column: by_column[column] for column in columns if by_column[column]}
