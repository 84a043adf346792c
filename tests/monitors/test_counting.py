"""A line list's series are counted from lists of onsets. They must be those of the view window_counts."""

from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from surveillance.monitors import series
from surveillance.monitors.records import conditions_of
from surveillance.monitors.timeline import timeline_of
from surveillance.monitors.verdicts import series_of
from tests.monitors.nights import AS_OF, snapshot_of, watch

MONITORS = [
    {},
    {"period": "month", "since": date(2024, 1, 10), "where": ["sex=f"]},
    {"period": "day", "by": ["area", "sex"]},
    {"period": "4-weeks", "by": []},
    {"since": date(2030, 1, 1)},
    {"where": ["sex=none of them"]},
]


def random_cases(rng, conditions, days, areas):
    onsets = np.datetime64(AS_OF) - rng.integers(-3, days, 300)
    return pd.DataFrame(
        {
            "condition": rng.choice(conditions, 300),
            "onset_date": onsets,
            "report_date": onsets + rng.integers(0, 9, 300),
            "area": rng.choice(np.array(areas, dtype=object), 300),
            "sex": rng.choice(["f", "m"], 300),
        }
    )


def series_rows(snapshot, monitor):
    timeline = timeline_of(monitor, monitor.period or "week", "iso", AS_OF, 4, with_running=True)
    conditions = conditions_of(snapshot, monitor)
    tables = series.series_in_groups(snapshot, monitor, timeline, conditions)
    (batch,) = pa.concat_tables(tables).combine_chunks().to_batches()
    names = zip(batch["condition"].to_pylist(), batch["area"].to_pylist(), strict=True)
    return dict(zip(names, series_of(batch, monitor, timeline).observed, strict=True))


@pytest.mark.parametrize("monitors", [MONITORS[:2], pytest.param(MONITORS[2:], marks=pytest.mark.slow)])
def test_onsets_are_counted_as_window_counts_has_them(site, monkeypatch, monitors):
    rng = np.random.default_rng(3)
    site.given(areas="area\n a\n quiet")
    site.load("cases", random_cases(rng, ["flu", "mumps"], 3000, ["a", "b", None]), feed="old")
    site.load("cases", random_cases(rng, ["rash"], 400, [None]), feed="young")
    with snapshot_of(site) as snapshot:
        with monkeypatch.context() as patched:
            patched.delattr(series, "_period_lists")
            listed = [series_rows(snapshot, watch(**settings)) for settings in monitors]
        monkeypatch.setattr(series, "GROUP_ROWS", -1)
        np.testing.assert_equal(listed, [series_rows(snapshot, watch(**settings)) for settings in monitors])
