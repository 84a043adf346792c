"""Coordinates that stand for no place."""

from surveillance.store.connection import Store
from surveillance.store.relations import Relation

# As in `Points.unlocated`, which is the twin of at_origin.sql.
PLACES_THAT_SHOW_A_REGION = 10
WIDTHS_TO_A_FALSE_ORIGIN = 3


def at_origin(store: Store, records: Relation) -> Relation:
    """The cases or areas at a 0, 0 that cluster tests do not believe."""
    return store.select(
        "store/at_origin", records=records, places=PLACES_THAT_SHOW_A_REGION, widths=WIDTHS_TO_A_FALSE_ORIGIN
    )
