"""Finding one indicator among a study's rows, and what the summary and the report should dwell on."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from surveillance.core.messages import NOTHING, Message
from surveillance.methods.relapse.arms import ARMS, Basis
from surveillance.methods.relapse.estimates import Group
from surveillance.relapse.rows import KEYS, MAIN_SETS, NUMBERS
from surveillance.settings.study import Study

MOST_ORDERS = 8  # on the page; the download has them all
CHARTED_SPELLS = 10


@dataclass(frozen=True)
class Indicator:
    """One row. Where the study has no such row, all is blank."""

    estimate: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    p_value: float = math.nan
    note: Message = NOTHING
    interval: str = ""
    row: int | None = None

    @property
    def is_known(self) -> bool:
        return not math.isnan(self.estimate)

    @property
    def has_lower_limit(self) -> bool:
        return not math.isnan(self.lower)

    @property
    def has_limits(self) -> bool:
        return not math.isnan(self.lower + self.upper)

    def times(self, factor: float) -> "Indicator":
        return replace(self, estimate=factor * self.estimate, lower=factor * self.lower, upper=factor * self.upper)


class Lookup:
    """A study's rows, found by their keys. A key that is blank in the row is "" here."""

    def __init__(self, rows: pd.DataFrame, study: Study, stratify: list[str]) -> None:
        self.rows = rows
        self.study = study
        self.stratify = stratify
        keys = zip(*(rows[key].fillna("").tolist() for key in KEYS), strict=True)
        self._places = {key: place for place, key in enumerate(keys)}
        self._numbers = rows[NUMBERS].to_numpy()
        self._notes = rows["note"].tolist()

    def get(
        self, measure: str, episodes: str, group: str = "total", interval: str = "", by: str = "", stratum: str = ""
    ) -> Indicator:
        place = self._places.get((episodes, group, stratum, measure, interval, by))
        if place is None:
            return Indicator()
        estimate, lower, upper, p_value = self._numbers[place].tolist()
        return Indicator(estimate, lower, upper, p_value, self._notes[place] or NOTHING, interval, place)

    def total(self, measure: str, episodes: str, group: str = "total", by: str = "", stratum: str = "") -> Indicator:
        """Events, spells, persons or time. Of these, only events come with an interval."""
        interval = "exact" if measure == "events" else ""
        return self.get(measure, episodes, group, interval, by, stratum)

    def count(self, measure: str, episodes: str, group: str = "total", by: str = "", stratum: str = "") -> int:
        total = self.total(measure, episodes, group, by, stratum)
        return round(total.estimate) if total.is_known else 0

    def safest(self, measure: str, episodes: str, group: str = "total", by: str = "", stratum: str = "") -> Indicator:
        """With the robust interval; where that comes with a caution, with the exact one if it is wider on logs."""
        robust = self.get(measure, episodes, group, "robust", by, stratum)
        exact = self.get(measure, episodes, group, "exact", by, stratum)
        wald = self.get(measure, episodes, group, "wald", by, stratum)
        if robust.has_limits:
            exact_is_wider = exact.upper * robust.lower > robust.upper * exact.lower
            return exact if robust.note and exact_is_wider else robust
        if exact.has_lower_limit:
            return exact
        if wald.has_limits or robust.row is None:
            return wald
        return robust  # blank, with its reason

    def adjusted_ratio(self, basis: Basis, by: str) -> Indicator:
        return self.get(f"{basis}_ratio", self.main_set, interval="mantel_haenszel", by=by)

    def homogeneity_of_ratio(self, basis: Basis, by: str) -> Indicator:
        return self.get(f"{basis}_ratio_homogeneity", self.main_set, by=by)

    def strata(self, column: str) -> list[str]:
        rows = self.rows[(self.rows["stratified_by"] == column) & (self.rows["measure"] == "spells")]
        return list(rows["stratum"].unique())

    @property
    def arms(self) -> tuple[Group, ...]:
        return ARMS if self.study.exposure else ("total",)

    @cached_property
    def orders(self) -> list[str]:
        return sorted(set(self.rows["episodes"].unique()) - set(MAIN_SETS), key=int)

    @property
    def shown_orders(self) -> list[str]:
        return self.orders[:MOST_ORDERS]

    @property
    def charted_orders(self) -> list[str]:
        """Without the last few, which so few reach that their noise would set the scale."""
        orders = self.shown_orders
        while orders and self.count("spells", orders[-1]) < CHARTED_SPELLS:
            orders = orders[:-1]
        return orders or self.shown_orders

    @cached_property
    def main_set(self) -> str:
        """The set of episodes that sums the study up."""
        if not self.count("spells", "first"):
            return "relapses"
        if not self.count("spells", "relapses"):
            return "first"
        return "all"

    @property
    def distinct_sets(self) -> list[str]:
        """Of the main sets, those that differ from each other."""
        return list(MAIN_SETS) if self.main_set == "all" else [self.main_set]

    @property
    def sets_and_orders(self) -> list[str]:
        """As a table lists them. Order 0 is the set "first"."""
        return self.distinct_sets + [order for order in self.shown_orders if order != "0"]

    @cached_property
    def rates_per(self) -> int:
        """The round amount of person-time that makes rates easy to read: the overall one is 1 or more."""
        rate = self.get("incidence_density", "all", interval="wald").estimate
        if not rate > 0:
            return 1
        return int(10 ** max(0, math.ceil(-math.log10(rate))))

    def multiplier(self, basis: Basis) -> int:
        """Rates are shown for a round amount of time, and risks in percent."""
        return self.rates_per if basis == "rate" else 100
