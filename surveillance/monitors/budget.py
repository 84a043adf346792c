"""What chance alone would make of a monitor's series, and which signals its budget holds back."""

from datetime import date

from surveillance.methods.chance import MEAN_DAYS, QuietPeriod
from surveillance.methods.detectors.registry import DETECTORS
from surveillance.methods.periods import Period
from surveillance.settings.monitor import Monitor
from surveillance.store import Store


def weigh_chance(store: Store, monitor: Monitor, period: Period) -> tuple[dict[date, float], float]:
    """From the table `verdicts`: each period's cutoff, and the alerts to expect by chance in a week."""
    weeks = MEAN_DAYS[period] / 7
    # Methods that weigh one period against the baseline all weigh the same tail.
    tests = len(
        {name if DETECTORS[name].cumulative or not DETECTORS[name].uses_baseline else "" for name in monitor.detectors}
    )
    cutoffs, alerts = {}, []
    for _, cells in store.frame("monitors/quiet_limits").groupby("period_start"):
        mean, dispersion, upper, new = (cells[name].to_numpy() for name in ("mean", "dispersion", "upper", "new"))
        cutoff = QuietPeriod(mean, dispersion, upper, tests).cutoff(monitor.budget * weeks) if monitor.budget else 1.0
        cutoffs[cells["period_start"].iloc[0].date()] = cutoff
        # A signal straight after another prolongs its alert. Under a cutoff, too few do to matter.
        new = new | (cutoff < 1)
        alerts.append(QuietPeriod(mean[new], dispersion[new], upper[new], tests).alerts(cutoff))
    by_chance = sum(alerts) / len(alerts) / weeks if alerts else 0.0
    return cutoffs, min(by_chance, monitor.budget or by_chance)
