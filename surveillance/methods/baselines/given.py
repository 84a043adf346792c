"""Expected counts that the user gave: taken at their word, with Poisson variance."""

from surveillance.core.messages import Message
from surveillance.core.options import Options
from surveillance.methods.entries import Baseline
from surveillance.methods.series import Expectation, Series

_NOT_SUPPLIED = Message("expected_not_supplied", "no expected count was supplied for this period")


def given(series: Series, options: Options) -> Expectation:
    baseline = Expectation.unknown(series, _NOT_SUPPLIED)
    if series.supplied is not None:
        baseline.expected[:] = series.supplied
        baseline.reason[series.supplied >= 0] = None
    return baseline


SUPPLIED = Baseline(
    title=Message("supplied_baseline_title", "supplied"),
    help="The column expected of the counts.",
    expect=given,
    estimated=False,
)

FIXED = Baseline(
    title=Message("fixed_baseline_title", "fixed"),
    help="One expected count for every period.",
    expect=given,
    estimated=False,
)
