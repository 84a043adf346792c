"""Which records a monitor reads, and the name of the series that each belongs to."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from surveillance.core.errors import InputError, nearest
from surveillance.methods.periods import PERIODS, Period
from surveillance.settings import condition_key
from surveillance.settings.monitor import EVERY_CONDITION, Monitor
from surveillance.store import Store, narrowed, statement

COUNTED = ("cases", "counts", "persons")


def conditions_of(store: Store, monitor: Monitor) -> dict[str, list[Period]]:
    """The monitor's conditions as the site spells them, each with the periods that its records come in."""
    recorded = store.rows("monitors/conditions", episodes_only=monitor.baseline == "person_time")
    found = {row.condition: row.periods for row in recorded if monitor.watches(row.condition)}
    if not found:
        kinds = "episodes" if monitor.baseline == "person_time" else "cases, counts or episodes"
        if condition_key(monitor.condition) == EVERY_CONDITION:
            raise InputError(f'Monitor "{monitor.name}": there are no {kinds} for it to watch.')
        hint = nearest(monitor.condition, [row.condition for row in recorded], cutoff=0)
        raise InputError(f'Monitor "{monitor.name}": there are no {kinds} of "{monitor.condition}".{hint}')
    return found


def period_of(store: Store, monitor: Monitor) -> Period:
    """The monitor's own period; else weeks, unless all its counts come in longer periods."""
    if monitor.period:
        return monitor.period
    shortest = min((period for each in conditions_of(store, monitor).values() for period in each), key=PERIODS.index)
    return "week" if shortest == "day" else shortest


@contextmanager
def records_of(store: Store, monitor: Monitor, conditions: Sequence[str] | None = None) -> Iterator[None]:
    """Narrow the records to the monitor's conditions, with the name of each one's series in `area`."""
    conditions = list(conditions or conditions_of(store, monitor))
    selects = {
        kind: statement("monitors/records", kind=kind, conditions=conditions, name=None)
        for kind in ("cases", "counts", "episodes")
    }
    if monitor.by not in ((), ("area",)):
        _check_columns(store, monitor)
        for kind in COUNTED:
            name = series_name(store, monitor, kind)
            selects[kind] = statement("monitors/records", kind=kind, conditions=conditions, name=name)
        selects["counts"] = statement(
            "monitors/regrouped_counts", conditions=conditions, name=series_name(store, monitor, "counts")
        )
        selects["areas"] = "FROM known_areas LIMIT 0"
    with narrowed(store, **selects):
        yield


def series_name(store: Store, monitor: Monitor, kind: str) -> str:
    """SQL that joins the `by` columns of a `record` of this kind, or of its `place` in the table areas."""
    tables = {"record": store.columns(f"known_{kind}"), "place": store.columns("known_areas")}
    homes = [(column, next((name for name in tables if column in tables[name]), None)) for column in monitor.by]
    columns = [(column, home, home and tables[home][column]) for column, home in homes]
    return statement("monitors/series_name", columns=columns)


def _check_columns(store: Store, monitor: Monitor) -> None:
    known = {column for kind in (*COUNTED, "areas") for column in store.columns(f"known_{kind}")}
    for column in monitor.by:
        if column not in known:
            raise InputError(
                f'Monitor "{monitor.name}", by: no case, count, person or area has a column "{column}".'
                f"{nearest(column, known)}"
            )
