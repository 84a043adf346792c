"""The Scan in time: does some window hold too many cases? A line list goes by days, counts by their periods."""

import numpy as np
import pandas as pd
from pydantic import Field

from surveillance.clusters import phrases
from surveillance.clusters.case_data import CaseData, Span
from surveillance.clusters.cells import Places, count_in_cells
from surveillance.clusters.definition import Answer, Caption, ClusterTest, Highlights, always
from surveillance.clusters.options import MOST_DAYS, CommonOptions, Sizes
from surveillance.core.errors import InputError
from surveillance.core.messages import Counted, Message
from surveillance.methods.clusters.outcome import need_cases, need_several_days
from surveillance.methods.clusters.scan import ScannedWindows, scan
from surveillance.methods.periods import Period

EPIDET_WINDOW = 60
EPIDET_STEP = 30

_MOST_CASES = Message("scan_statistic_count", "Most cases in a window")


class ScanOptions(CommonOptions):
    window: Sizes = Field(default=(), description="the window, in days or the counts' periods. Repeatable.")
    step: int | None = Field(
        default=None, ge=1, le=MOST_DAYS, description="how far the window moves each time.  [default: 1]"
    )


def run(data: CaseData, options: ScanOptions) -> Answer:
    widths, step = _widths_and_step(data, options)
    need_cases(data.cases)
    span = data.span
    assert span is not None
    # One crowded day can be tested if a longer span was stated.
    if span.starts.size == 1 and not data.is_counts:
        need_several_days(data.day)

    periods = count_in_cells(data, Places.as_one(data), 1)
    scanned = scan(periods.observed.astype(np.int64), widths, step, options.draws, periods.weight)
    outcome = scanned.outcome
    windows = _table(scanned, span)
    peak = windows.iloc[scanned.peak]
    width = int(peak["window"])
    first, last = np.datetime64(peak["start"], "D"), np.datetime64(peak["end"], "D")

    figures = {
        "window": width,
        "step": step,
        "period": span.period,
        "start": first.item(),
        "end": last.item(),
    }
    figures |= outcome.figures
    if len(widths) > 1:
        peaks = windows.iloc[list(scanned.peaks)].reset_index(drop=True)
        figures["peaks"] = peaks.assign(p_alone=list(scanned.peaks.values()))
    figures["windows"] = windows

    sentence = Counted(
        "scan_found",
        "The peak window of {length}, {when}, holds {count:whole} case, {against}.",
        "The peak window of {length}, {when}, holds {count:whole} cases, {against}.",
        outcome.statistic,
        length=_length(width, span.period),
        when=phrases.when(first, last),
        against=phrases.against(outcome.expected),
    )
    return Answer(
        outcome,
        sentence,
        statistic_name=_MOST_CASES if scanned.by_count else phrases.HIGHEST_RATIO,
        highlights=Highlights(
            spans=[(first, last)],
            rows=(data.day >= first) & (data.day <= last),
            label=Message("scan_highlight", "Peak window"),
        ),
        figures=figures,
        notes=periods.notes,
        left_out=data.cases - periods.cases,
    )


def _widths_and_step(data: CaseData, options: ScanOptions) -> tuple[list[int], int]:
    if options.window:
        widths, step = sorted(set(options.window)), options.step or 1
    elif data.is_counts:
        raise InputError(Message("scan_needs_window", "Give --window: how many periods an outbreak would last."))
    else:
        widths, step = [EPIDET_WINDOW], options.step or EPIDET_STEP
    if step > widths[0]:
        raise InputError(
            Message(
                "scan_step_too_long",
                "A step of {step} is longer than a window of {window}, and would skip cases.",
                step=step,
                window=widths[0],
            )
        )
    return widths, step


def _table(scanned: ScannedWindows, span: Span) -> pd.DataFrame:
    """One row for each window."""
    return pd.DataFrame(
        {
            "window": scanned.windows.width,
            "start": span.starts[scanned.windows.start],
            "end": span.ends[scanned.windows.stop - 1],
            "observed": scanned.observed.astype(np.int64),
            "expected": scanned.expected,
        }
    )


def _length(count: int, period: Period) -> Message:
    match period:
        case "day":
            return phrases.days(count)
        case "week":
            return Counted("scan_weeks", "{count:whole} week", "{count:whole} weeks", count)
        case "4-weeks":
            return Counted(
                "scan_four_weeks", "{count:whole} four-week period", "{count:whole} four-week periods", count
            )
        case "month":
            return Counted("scan_months", "{count:whole} month", "{count:whole} months", count)
        case "year":
            return Counted("scan_years", "{count:whole} year", "{count:whole} years", count)


TEST = ClusterTest(
    title=Message("scan_title", "Scan test"),
    help="in time: the window with the most cases",
    options=ScanOptions,
    needs=always("dates"),
    run=run,
    files=("areas", "populations"),
    takes_counts=True,
    formula="p_naus",
    captions={
        "peaks": Caption(Message("scan_peaks", "The peak of each width")),
        "windows": Caption(Message("scan_windows", "Every window")),
    },
)
