"""Misfits: cases whose sex or age group is in no stratum of the populations. A load warns, and so does the night."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from surveillance.core.messages import Message
from surveillance.methods.age_groups import looks_like_a_date
from surveillance.store import Snapshot
from surveillance.store.strata import labelled_ages, labels_in

FEWEST_CASES = 3
SHARE_OF_AGES = 0.02  # fewer are such as the odd centenarian
SHARE_OF_OTHERS = 0.1  # fewer are such as a third sex, which few censuses give
_NOT_KNOWN = ("u", "unk", "unknown", "not stated", "desconocido", "ignorado", "unbekannt", "9", "99", "999")

DATES_REMEDY = Message(
    "age_groups_as_text",
    "A spreadsheet does that to labels such as 5-9. Export the column as text, and load the file again.",
)
MISFITS_REMEDY = Message(
    "misfits_remedy",
    "The standardised baseline gives them the crude rate. Write them as the populations do, or load populations "
    "whose groups hold them.",
)


@dataclass(frozen=True)
class Misfit:
    """A row of misfits.sql."""

    field: Literal["sex", "age_group", "date"]
    label: str | None
    conditions: list[str]
    cases: int
    share: float
    tells_ages: bool

    @property
    def is_date(self) -> bool:
        return self.label is not None and looks_like_a_date(self.label)

    @property
    def matters(self) -> bool:
        if self.is_date:
            return True
        if self.cases < FEWEST_CASES or (self.label or "").lower() in _NOT_KNOWN:
            return False
        return self.share >= (SHARE_OF_AGES if self.tells_ages else SHARE_OF_OTHERS)


def misfits_in(snapshot: Snapshot, *, since: date = date.min, load_id: int | None = None) -> list[Misfit]:
    """Those that matter, among the cases and counts since a day, or of one load."""
    store = snapshot.store
    with snapshot.select("store/strata/people", since=since, load_id=load_id).as_table("people") as people:
        misfits = snapshot.select(
            "store/strata/misfits",
            people=people,
            ages=labelled_ages(store, [people, snapshot["populations"]]),
            dates=list(filter(looks_like_a_date, labels_in(store, [people]))),
        ).rows(Misfit)
    return [misfit for misfit in misfits if misfit.matters]
