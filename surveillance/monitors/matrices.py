"""A monitor's series as matrices, for code that would change them and judge them itself."""

from collections.abc import Iterator

import pandas as pd
import pyarrow as pa

from surveillance.methods.series import Series
from surveillance.monitors.batches import in_batches, rows_in_batch
from surveillance.monitors.records import conditions_of, period_for
from surveillance.monitors.series import series_in_groups
from surveillance.monitors.timeline import timeline_of
from surveillance.monitors.verdicts import series_of
from surveillance.settings.monitor import Monitor
from surveillance.store import Snapshot


def read_series(snapshot: Snapshot, monitor: Monitor, last: int) -> Iterator[tuple[pd.DataFrame, Series]]:
    """The series in batches, each with the condition and area of its rows. The `last` periods are to be assessed."""
    conditions = conditions_of(snapshot, monitor)
    timeline = timeline_of(monitor, period_for(monitor, conditions), snapshot.settings.site.week, snapshot.as_of, last)
    rows = pa.concat_tables(series_in_groups(snapshot, monitor, timeline, conditions))
    for batch in in_batches(rows, monitor, rows_in_batch(timeline)):
        yield batch.select(["condition", "area"]).to_pandas(), series_of(batch, monitor, timeline)
