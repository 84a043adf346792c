"""Expected counts that the user gave: taken at their word, with Poisson variance."""

from surveillance.core.options import Options
from surveillance.methods.series import Expectation, Series


def given(series: Series, options: Options) -> Expectation:
    baseline = Expectation.unknown(series, "no expected count was supplied for this period")
    if series.supplied is not None:
        baseline.expected[:] = series.supplied
        baseline.reason[series.supplied >= 0] = ""
    return baseline
