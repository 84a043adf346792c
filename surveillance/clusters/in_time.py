"""The Scan on a sample: case dates by days, counts by their periods."""

import numpy as np
import pandas as pd

from surveillance.bulletin.phrases import unit
from surveillance.clusters.options import ScanOptions
from surveillance.clusters.report.evidence import Highlights
from surveillance.clusters.report.sentences import against, span
from surveillance.clusters.result import Answer
from surveillance.clusters.sample import Sample
from surveillance.clusters.tally import Places, tally
from surveillance.core.errors import InputError
from surveillance.core.formats import plural
from surveillance.methods.clusters.finding import Draws, need_cases, need_several_days
from surveillance.methods.clusters.scan import scan

EPIDET_WINDOW, EPIDET_STEP = 60, 30


def run_scan(sample: Sample, options: ScanOptions, draws: Draws) -> Answer:
    if sample.is_counts and not options.window:
        raise InputError("Give --window: how many periods an outbreak would last.")
    widths = sorted(set(options.window)) or [EPIDET_WINDOW]
    step = options.step or (1 if options.window else EPIDET_STEP)
    if step > widths[0]:
        raise InputError(f"A step of {step} is longer than a window of {widths[0]}, and would skip cases.")
    need_cases(sample.cases)
    calendar = sample.calendar
    assert calendar is not None
    if calendar.starts.size == 1 and not sample.is_counts:
        need_several_days(sample.day)

    counted = tally(sample, Places.as_one(sample), 1)
    scanned = scan(counted.observed.astype(np.int64), widths, step, draws, counted.weight)
    windows = pd.DataFrame(
        {
            "window": scanned.windows.width,
            "start": calendar.starts[scanned.windows.start],
            "end": calendar.ends[scanned.windows.stop - 1],
            "observed": scanned.observed.astype(np.int64),
            "expected": scanned.expected,
        }
    )
    finding, peak = scanned.finding, windows.iloc[scanned.peak]
    first, last = np.datetime64(peak["start"], "D"), np.datetime64(peak["end"], "D")
    figures = {
        "window": int(peak["window"]),
        "step": step,
        "period": calendar.period,
        "start": first.item(),
        "end": last.item(),
    }
    tables = {"windows": windows}
    if len(widths) > 1:
        tables = {
            "peaks": windows.iloc[list(scanned.peaks)]
            .assign(p_alone=list(scanned.peaks.values()))
            .reset_index(drop=True)
        } | tables
    by_count = len(widths) == 1 and finding.figures["p_naus"] is not None
    return Answer(
        finding,
        f"The peak window of {plural(peak['window'], unit(calendar.period))}, {span(first, last)}, "
        f"holds {plural(finding.statistic, 'case')}, {against(finding.expected)}.",
        "most cases in a window" if by_count else "highest log likelihood ratio",
        Highlights(spans=[(first, last)], rows=(sample.day >= first) & (sample.day <= last), name="Peak window"),
        figures | finding.figures | tables,
        counted.notes,
        sample.cases - int(counted.observed.sum()),
    )
