"""Running totals into counts, and corrections into the periods that they correct."""

from dataclasses import dataclass

from surveillance.core.messages import Counted, Message
from surveillance.core.remedies import as_typed
from surveillance.intake.counts import words
from surveillance.intake.counts.entries import Counts
from surveillance.intake.doubts import Doubt
from surveillance.intake.refusal import explained, quoted

_FEWEST_RISES = 5  # in a row, which is a chance of one in 720
_RISES_FOR_A_FALL = 20
_ENOUGH_TO_TELL = 200_000  # counts; of a larger file, only some of the series are looked at


@dataclass(frozen=True)
class _Trend:
    rises: int
    falls: int


@dataclass(frozen=True)
class _Differences:
    known: int
    unknown: int
    restarts: int  # other than at a new year


@dataclass(frozen=True)
class _Corrections:
    negatives: int
    known: int
    code: int | None  # the first that is all nines
    left_over: int  # the cases that no period could give


def doubt_running_totals(counts: Counts) -> None:
    header = counts.header_of("observed")
    is_named = words.names_a_running_total(header)
    one_in = 1 + counts.shaped.entries // _ENOUGH_TO_TELL
    trend = counts.select("trend", fewest_steps=1 if is_named else _FEWEST_RISES, one_in=one_in).one(_Trend)
    if is_named:
        seems_so = trend.falls * 2 <= trend.rises
    else:
        seems_so = trend.rises >= _FEWEST_RISES and trend.falls * _RISES_FOR_A_FALL <= trend.rises
    if seems_so:
        message = Message(
            "counts_seem_cumulative",
            "The counts in {header} look like running totals, but were read as each period's own. "
            "Load the file again with --cumulative, or with --not-cumulative if they are.",
            header=quoted(header),
        )
        counts.doubts.append(Doubt.plain(message))


def take_differences(counts: Counts) -> None:
    """A series goes on from its last stored total, so that each day's file need hold only that day."""
    stored = counts.stored
    if stored and not set(counts.strata) <= stored.columns().keys():
        stored = None
    steps = counts.select("steps_of_totals", stored=stored)
    absent_is_zero = counts.context.reading.absent_is_zero
    differences = counts.select("differences", steps=steps, absent_is_zero=absent_is_zero)
    counts.take(differences, adding=("cumulative_observed",))

    found = counts.select("differences_found").one(_Differences)
    counts.notes.append(
        Message(
            "read_as_running_totals",
            "Read as running totals. Counts that are unknown, as the total before them is: {unknown:whole}.",
            unknown=found.unknown,
        )
    )
    if found.unknown and not found.known:
        message = Message(
            "running_totals_alone",
            "No count could be worked out: each needs the running total of the period before, "
            "in the same file or from an earlier load.",
        )
        counts.doubts.append(Doubt.plain(message))
    if found.restarts:
        message = Counted(
            "running_totals_restart",
            "In {count:whole} period the running totals fall by more than half. "
            "They were read as starting again there.",
            "In {count:whole} periods the running totals fall by more than half. "
            "They were read as starting again there.",
            found.restarts,
        )
        counts.doubts.append(Doubt.plain(message))


def absorb_corrections(counts: Counts) -> None:
    """A negative count is taken from the periods before it, the latest first; and what they lack, from those after."""
    if not counts.select("any_negative").value():
        return
    balances = counts.context.workspace.keep(counts.select("balances"), "balances")
    found = counts.select("corrections_found", balances=balances).one(_Corrections)
    counts.take(counts.select("corrected", balances=balances))
    counts.notes.append(
        Message(
            "corrections_absorbed",
            "Negative corrections, taken from the periods next to them: {count:whole}.",
            count=found.negatives,
        )
    )
    if "cumulative_observed" in counts.columns:  # the next file's totals make up what is left over
        return
    if found.left_over and not counts.stored:
        summary = Message("correction_of_nothing", "a negative count takes back more cases than its series has.")
        row = counts.select("row_left_over", balances=balances, cells=counts.shaped.cells).value()
        raise explained(counts.context.source, summary, Message("see_the_row", "See row {row}.", row=row))
    counts.doubts += _doubts_of(counts, found)


def _doubts_of(counts: Counts, found: _Corrections) -> list[Doubt]:
    doubts = []
    if found.code or found.negatives > max(2, found.known / 10):
        message = Message(
            "negatives_may_be_codes",
            "Negative counts were taken from the periods before them, as corrections. "
            "If they are codes for an unknown count, undo the load and pass {flags}.",
            flags=as_typed("--unless", f"{counts.header_of('observed')}<0"),
        )
        doubts.append(Doubt.plain(message))
    if found.left_over:
        message = Message(
            "correction_left_over",
            "A negative count takes back more cases than the file has in its series, so the sum over time is too high. "
            "Load a file that also has the earlier periods.",
        )
        doubts.append(Doubt.plain(message))
    return doubts
