"""Counting a few series quickly. Most of the work of window_counts is in the areas that nobody has asked for."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

import pyarrow as pa

from surveillance.store import Snapshot

_SERIES = pa.schema({"condition": pa.string(), "area": pa.string(), "joint_area": pa.string()})


@contextmanager
def for_few_series(
    records: Snapshot, series: Iterable[tuple[str, str]] = (), joined: Mapping[tuple[str, str], str] | None = None
) -> Iterator[Snapshot]:
    """Another snapshot, whose window_counts is right for the totals and for these series, by condition and area.

    Its rows of other areas mean nothing. The onsets are counted once, so narrow the records first.
    The onsets of a series that is `joined` to another area are counted there.
    """
    joined = joined or {}
    asked = [
        {"condition": condition, "area": area, "joint_area": joined.get((condition, area), area)}
        for condition, area in set(series)
        if area != "all"
    ]
    steps = records.with_steps_of("window_counts")
    with records.store.from_python(pa.Table.from_pylist(asked, _SERIES)) as in_areas:
        if asked:
            onsets = steps.select("monitors/onsets_in_few_areas", series=in_areas)
        else:
            onsets = steps.select("monitors/onsets_in_no_area")
        with onsets.as_table("onsets") as by_day:
            yield records.narrowed(onsets=by_day)
