"""Who the cases of many pages are: their values in each column, beside those of the usual cases."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from surveillance.bulletin.pages.subjects import Subject, pages_table
from surveillance.methods.standing_out import FEWEST_USUAL
from surveillance.settings.monitor import PERSONAL_COLUMNS
from surveillance.store import Snapshot, Sql
from surveillance.store.age_bands import age_group
from surveillance.store.personal_columns import column_values
from surveillance.store.statements import identifier

USUAL_YEARS = 3
AGE_BANDS = (0, 5, 15, 25, 45, 65)
AGE = "age"

# Ours, and no traits: they say when and where, or how a record came.
_NO_TRAITS = {
    *PERSONAL_COLUMNS,
    *("condition", "onset_date", "report_date", "area", "feed", "load_id"),
    *("follow_up_start", "follow_up_end", "follow_up_gaps", "death_date"),
}


@dataclass(frozen=True)
class Trait:
    value: str | None
    """None is unknown."""
    cases: int
    usual: int


@dataclass(frozen=True)
class Traits:
    kind: str
    by_column: dict[str, list[Trait]]
    usual_is_from_here: bool
    """False if the page's own areas have too few usual cases, so that those of all areas stand in."""
    withheld: list[str]
    """The columns whose values could single people out, or are too many for a table."""

    @property
    def cases(self) -> int:
        return max((sum(trait.cases for trait in traits) for traits in self.by_column.values()), default=0)


@dataclass(frozen=True)
class _Choice:
    shown: list[str]
    withheld: list[str]


@dataclass(frozen=True)
class Columns:
    """Which columns a page may show. The whole site's records decide, and once for all pages."""

    snapshot: Snapshot
    _chosen: dict[str, _Choice] = field(default_factory=dict)

    def of(self, kind: str) -> _Choice:
        if kind not in self._chosen:
            self._chosen[kind] = self._choose(kind)
        return self._chosen[kind]

    def _choose(self, kind: str) -> _Choice:
        table = "persons" if kind == "episodes" else kind
        if kind == "counts":
            names = self.snapshot.select("bulletin/pages/strata").rows(lambda condition, name: name)
        else:
            names = [name for name in self.snapshot[table].columns() if name not in (*_NO_TRAITS, AGE)]

        # An age is shown in bands, so it singles nobody out.
        choice = _Choice([] if kind == "counts" else [AGE], [])
        for column in column_values(self.snapshot, table, names):
            is_withheld = column.singles_out or column.is_scattered
            (choice.withheld if is_withheld else choice.shown).append(column.name)
        return choice


def traits_of(
    records: Snapshot, subjects: Mapping[int, Subject], sources: Mapping[int, str | None], columns: Columns
) -> dict[int, Traits]:
    found: dict[int, Traits] = {}
    for kind in sorted({source for source in sources.values() if source}):
        its_pages = {page: subject for page, subject in subjects.items() if sources[page] == kind}
        found |= _of_kind(records, its_pages, kind, columns.of(kind))
    return found


@dataclass(frozen=True)
class _Row:
    """Of traits.sql."""

    page: int
    place: int
    value: str | None
    cases: int
    usual_here: int
    usual_anywhere: int


def _of_kind(records: Snapshot, subjects: Mapping[int, Subject], kind: str, choice: _Choice) -> dict[int, Traits]:
    by_page = defaultdict(list)
    if choice.shown:
        bands = next(iter(subjects.values())).counting.age_bands or AGE_BANDS
        values = [_value_of(column, kind, bands) for column in choice.shown]
        people = records.select("bulletin/pages/people", kind=kind, values=values)
        spans = [subject.span for subject in subjects.values() if subject.span]
        with pages_table(records.store, subjects) as pages:
            traits = records.select(
                "bulletin/pages/traits",
                people=people,
                pages=pages,
                areas_alike=records.select("bulletin/pages/areas_alike", pages=pages),
                columns=len(values),
                first_day=min(span.first_day for span in spans),
                last_day=max(span.last_day for span in spans),
                usual_days=365 * USUAL_YEARS,
            )
            for row in traits.rows(_Row):
                by_page[row.page].append(row)
    return {page: _traits(by_page[page], kind, choice) for page in subjects}


def _value_of(column: str, kind: str, bands: tuple[int, ...]) -> Sql:
    if column != AGE or kind == "counts":
        return identifier(column)
    return age_group(identifier("_age" if kind == "episodes" else AGE), bands)


def _traits(rows: list[_Row], kind: str, choice: _Choice) -> Traits:
    first_column = [row for row in rows if row.place == 0]
    usual_here = sum(row.usual_here for row in first_column)
    is_from_here = usual_here >= FEWEST_USUAL or usual_here == sum(row.usual_anywhere for row in first_column)

    by_column = defaultdict(list)
    for row in rows:
        usual = row.usual_here if is_from_here else row.usual_anywhere
        if row.cases or usual:
            by_column[choice.shown[row.place]].append(Trait(row.value, row.cases, usual))
    return Traits(kind, dict(by_column), is_from_here, choice.withheld)
