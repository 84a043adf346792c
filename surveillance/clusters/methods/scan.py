"""The Scan in time: does some window hold too many cases? A line list goes by days, counts by their periods."""

from itertools import product

import numpy as np
import pandas as pd
from pydantic import Field

from surveillance.clusters import phrases
from surveillance.clusters.case_data import CaseData, Span
from surveillance.clusters.cells import Places, count_in_cells
from surveillance.clusters.definition import Answer, Caption, ClusterTest, Dates, Highlights, always
from surveillance.clusters.options import CommonOptions, Sizes
from surveillance.core.errors import InputError
from surveillance.core.messages import NOTHING, Counted, Message, sentences
from surveillance.methods.arrays import Bools, Days
from surveillance.methods.clusters.outcome import SIGNIFICANT_BELOW, Outcome, need_cases, need_several_days
from surveillance.methods.clusters.scan import ScannedWindows, Slide, scan
from surveillance.methods.periods import Period

EPIDET_WINDOW = 60
EPIDET_STEP = 30

_MOST_CASES = Message("scan_statistic_count", "Most cases in a window")


class ScanOptions(CommonOptions):
    window: Sizes = Field(default=(), description="the window, in days or the counts' periods. Repeatable.")
    step: Sizes = Field(default=(), description="how far the window moves each time. Repeatable.  [default: 1]")


def run(data: CaseData, options: ScanOptions) -> Answer:
    slides, skipping = _slides(data, options)
    need_cases(data.cases)
    span = data.span
    assert span is not None
    # One crowded day can be tested if a longer span was stated.
    if span.starts.size == 1 and not data.is_counts:
        need_several_days(data.day)
    slides, too_long = _within(span, slides)

    periods = count_in_cells(data, Places.as_one(data), 1)
    scanned = scan(periods.observed.astype(np.int64), slides, options.draws, periods.weight)
    windows = _windows(scanned, slides, span)
    tied = windows.iloc[scanned.peak.tied].reset_index(drop=True)
    spans = [(first, last) for first, last in tied[["start", "end"]].to_numpy("datetime64[D]")]
    width = int(tied["window"][0])

    figures = {
        "window": width,
        "step": int(tied["step"][0]),
        "period": span.period,
        "start": spans[0][0].item(),
        "end": spans[0][1].item(),
    }
    figures |= scanned.outcome.figures
    if len(tied) > 1:
        figures["tied_peaks"] = tied
    if len(slides) > 1:
        figures["peaks"] = _peaks(scanned, windows)
    figures["windows"] = windows

    shaded = _merged(spans)
    return Answer(
        scanned.outcome,
        sentences(_found(scanned.outcome, _length(width, span.period), spans), _allowance(scanned)),
        statistic_name=_MOST_CASES if scanned.by_count else phrases.HIGHEST_RATIO,
        highlights=Highlights(
            spans=shaded,
            rows=_falls_in(data.day, shaded),
            label=Counted("scan_highlight", "Peak window", "Peak windows", len(spans)),
        ),
        figures=figures,
        notes=(*skipping, *too_long, *periods.notes),
        left_out=data.cases - periods.cases,
        p_alone={slide: peak.p_value for slide, peak in scanned.peaks.items()},
    )


def _slides(data: CaseData, options: ScanOptions) -> tuple[list[Slide], list[Message]]:
    """Each window with each step that is no longer than it, and a note on each other pair."""
    if options.window:
        widths, steps = options.window, options.step or (1,)
    elif data.is_counts:
        raise InputError(Message("scan_needs_window", "Give --window: how many periods an outbreak would last."))
    else:
        widths, steps = (EPIDET_WINDOW,), options.step or (EPIDET_STEP,)
    if min(steps) > min(widths):
        raise InputError(
            Message(
                "scan_step_too_long",
                "A step of {step} is longer than a window of {window}, and would skip cases.",
                step=min(steps),
                window=min(widths),
            )
        )
    slides, notes = [], []
    for width, step in product(sorted(set(widths)), sorted(set(steps))):
        if step <= width:
            slides.append(Slide(width, step))
        else:
            notes.append(
                Message(
                    "scan_step_not_tried",
                    "The window of {window} was not tried in steps of {step}, which would skip cases.",
                    window=width,
                    step=step,
                )
            )
    return slides, notes


def _within(span: Span, slides: list[Slide]) -> tuple[list[Slide], list[Message]]:
    """A window that is too long for the span does not stop the shorter ones from being tried."""
    fitting = [each for each in slides if each.width < span.starts.size]
    if not fitting:
        return slides, []
    notes = [
        Message(
            "scan_window_not_tried",
            "The window of {window} was not tried, since it is not shorter than the span studied.",
            window=width,
        )
        for width in sorted({each.width for each in slides if each not in fitting})
    ]
    return fitting, notes


def _windows(scanned: ScannedWindows, slides: list[Slide], span: Span) -> pd.DataFrame:
    """One row for each window."""
    return pd.DataFrame(
        {
            "window": scanned.windows.width,
            "step": np.array([each.step for each in slides])[scanned.windows.slide],
            "start": span.starts[scanned.windows.start],
            "end": span.ends[scanned.windows.stop - 1],
            "observed": scanned.observed.astype(np.int64),
            "expected": scanned.expected,
        }
    )


def _peaks(scanned: ScannedWindows, windows: pd.DataFrame) -> pd.DataFrame:
    """One row for each window and step."""
    peaks = scanned.peaks.values()
    table = windows.iloc[[peak.window for peak in peaks]].reset_index(drop=True)
    table["p_alone"] = [peak.p_value for peak in peaks]
    table["p_naus"] = np.array([peak.p_naus for peak in peaks], np.float64)
    table["tied"] = [peak.tied.size for peak in peaks]
    return table


def _merged(spans: list[Dates]) -> list[Dates]:
    """Windows of one width, in order, with those that overlap made one."""
    merged = spans[:1]
    for first, last in spans[1:]:
        if first <= merged[-1][1]:
            merged[-1] = (merged[-1][0], last)
        else:
            merged.append((first, last))
    return merged


def _falls_in(days: Days, spans: list[Dates]) -> Bools:
    firsts, lasts = np.array(spans).T
    begun = np.searchsorted(firsts, days, side="right")
    ended = np.searchsorted(lasts, days, side="left")
    return begun > ended


def _found(outcome: Outcome, length: Message, tied: list[Dates]) -> Message:
    against = phrases.against(outcome.expected)
    if len(tied) == 1:
        return Counted(
            "scan_found",
            "The peak window of {length}, {when}, holds {count:whole} case, {against}.",
            "The peak window of {length}, {when}, holds {count:whole} cases, {against}.",
            outcome.statistic,
            length=length,
            when=phrases.when(*tied[0]),
            against=against,
        )
    # A window that moves by days ties again and again around the same cases.
    named = tied if len(tied) <= phrases.MOST_TOLD else _merged(tied)
    return Message(
        "scan_found_tied",
        "The peak is a tie between {windows:whole} windows of {length}, {when}. Each holds {cases}, {against}.",
        windows=len(tied),
        length=length,
        cases=phrases.cases(outcome.statistic),
        against=against,
        when=phrases.some_of([phrases.when(*each) for each in named]),
    )


def _allowance(scanned: ScannedWindows) -> Message:
    """Why the table can have a significant row under a verdict that is not."""
    alone = min(peak.p_value for peak in scanned.peaks.values())
    if not alone < SIGNIFICANT_BELOW <= scanned.outcome.p_value:
        return NOTHING
    return Message(
        "scan_allowance",
        "Of the {slides:whole} choices of window and step, the best would have {p:p} alone, "
        "but the verdict allows for trying them all.",
        slides=len(scanned.peaks),
        p=alone,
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
        "tied_peaks": Caption(Message("scan_tied_peaks", "The tied peaks"), is_main=True),
        "peaks": Caption(
            Message("scan_peaks", "The peak of each window and step"),
            Message(
                "scan_peaks_note",
                "Each p-value is as if that window and step alone had been tried; the verdict allows for all. "
                "Of tied peaks, the first is shown.",
            ),
            is_main=True,
        ),
        "windows": Caption(Message("scan_windows", "Every window")),
    },
)
