"""Expected counts from rates pooled over all areas: the standardised and person_time baselines."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from surveillance.methods.baselines.pooled import reference_rates
from surveillance.monitors.udfs import Timeline
from surveillance.settings.monitor import Monitor
from surveillance.store import Store

_RATES = pa.schema(
    [
        ("condition", pa.string()),
        ("is_total", pa.bool_()),
        ("stratum", pa.string()),
        ("period_start", pa.date32()),
        ("rate", pa.float64()),
        ("least", pa.float64()),
    ]
)


def expect_from_pooled_rates(store: Store, monitor: Monitor, conditions: Sequence[str], timeline: Timeline) -> None:
    """Fill the TEMP table `pooled_counts`: window_counts, with the baseline in `expected`."""
    store.run(f"monitors/{monitor.baseline}", conditions=list(conditions), period=timeline.period)
    pools = store.arrow("monitors/pools").to_pandas()
    rates = [_RATES.empty_table()]
    for (condition, is_total), pool in pools.groupby(["condition", "is_total"]):
        strata, periods = pool["stratum"].unique(), len(timeline.starts)
        events, sizes = (np.stack(pool[name].tolist()) for name in ("events", "sizes"))
        rate, least = reference_rates(events, sizes, timeline.starts, timeline.period, monitor.reference)
        columns = [
            pa.repeat(condition, rate.size),
            pa.repeat(bool(is_total), rate.size),
            np.repeat(np.asarray(strata, dtype=object), periods),
            np.tile(timeline.starts, len(strata)),
            pa.array(rate.ravel(), from_pandas=True),
            np.tile(least, len(strata)),
        ]
        rates.append(pa.table(columns, schema=_RATES))
    store.register("reference_rates", pa.concat_tables(rates))
    store.run("monitors/pooled_counts", first=timeline.starts[timeline.run_up_start])
    store.duckdb.unregister("reference_rates")
