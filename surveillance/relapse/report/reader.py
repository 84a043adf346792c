"""Finding figures in the table of indicators, and putting them in a reader's terms."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from surveillance.core.formats import BLANK, number, percent
from surveillance.settings.study import Study

ORDER = "episode_order"
MOST_ORDERS = 8  # on the page; the download has them all
CHARTED_SPELLS = 10
SET_NAMES = {"all": "All episodes", "first": "First episode", "relapses": "All relapses", "0": "First episode"}


def name_of(episodes: str) -> str:
    return SET_NAMES.get(episodes, f"Relapse {episodes}")


@dataclass(frozen=True)
class Figure:
    estimate: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    p_value: float = math.nan
    note: str = ""
    interval: str = ""
    row: int | None = None

    @property
    def known(self) -> bool:
        return not math.isnan(self.estimate)

    @property
    def bounded(self) -> bool:
        return not math.isnan(self.lower + self.upper)

    def times(self, factor: float) -> "Figure":
        return replace(self, estimate=factor * self.estimate, lower=factor * self.lower, upper=factor * self.upper)


def ratio_text(value: float) -> str:
    """Two decimals near 1, where the second decides which side of 1 a limit is on."""
    return f"{value:.2f}" if 0.1 <= value < 10 else number(value, 2 if value < 1 else 3)


def limits_text(figure: Figure, as_ratio: bool = False) -> str:
    show = ratio_text if as_ratio else number
    if figure.bounded:
        return f"{show(figure.lower)} to {show(figure.upper)}"
    return BLANK if math.isnan(figure.lower) else f"{show(figure.lower)} or more"


class Reader:
    def __init__(self, indicators: pd.DataFrame, study: Study) -> None:
        self.study = study
        text = indicators.fillna(dict.fromkeys(["stratum", "interval", "note", "stratified_by"], ""))
        self._text = text
        keys = ["measure", "episodes", "group", "interval", "stratified_by", "stratum"]
        self._places = {key: place for place, key in enumerate(zip(*(text[key].tolist() for key in keys), strict=True))}
        self._numbers = text[["estimate", "lower", "upper", "p_value"]].to_numpy()
        self._notes = text["note"].tolist()

    def get(
        self, measure: str, episodes: str, group: str = "total", interval: str = "", by: str = "", stratum: str = ""
    ) -> Figure:
        place = self._places.get((measure, episodes, group, interval, by, stratum))
        if place is None:
            return Figure()
        estimate, lower, upper, p_value = self._numbers[place].tolist()
        return Figure(estimate, lower, upper, p_value, self._notes[place], interval, place)

    def count(self, measure: str, episodes: str, group: str = "total", by: str = "", stratum: str = "") -> int:
        figure = self.total(measure, episodes, group, by, stratum)
        return round(figure.estimate) if figure.known else 0

    def total(self, measure: str, episodes: str, group: str = "total", by: str = "", stratum: str = "") -> Figure:
        return self.get(measure, episodes, group, "exact" if measure == "events" else "", by, stratum)

    def safest(self, measure: str, episodes: str, group: str = "total", by: str = "", stratum: str = "") -> Figure:
        """The robust interval; where that comes with a caution, the exact one if it is wider on logs."""
        robust, exact = (self.get(measure, episodes, group, kind, by, stratum) for kind in ("robust", "exact"))
        if robust.bounded and not (robust.note and exact.upper * robust.lower > robust.upper * exact.lower):
            return robust
        if math.isnan(exact.lower):
            wald = self.get(measure, episodes, group, "wald", by, stratum)
            return wald if wald.bounded or robust.row is None else robust
        return exact

    def strata(self, column: str) -> list[str]:
        rows = self._text[(self._text["stratified_by"] == column) & (self._text["measure"] == "spells")]
        return list(rows["stratum"].unique())

    @cached_property
    def orders(self) -> list[str]:
        return sorted({name for name in self._text["episodes"].unique() if name.isdigit()}, key=int)

    @property
    def shown_orders(self) -> list[str]:
        return self.orders[:MOST_ORDERS]

    @property
    def charted_orders(self) -> list[str]:
        """Without the last few, which so few reach that their noise would set the scale."""
        enough = [order for order in self.shown_orders if self.count("spells", order) >= CHARTED_SPELLS]
        return self.shown_orders[: self.orders.index(enough[-1]) + 1] if enough else self.shown_orders

    @property
    def arms(self) -> tuple[str, ...]:
        return ("exposed", "unexposed") if self.study.exposure else ("total",)

    @cached_property
    def main(self) -> str:
        """The set of episodes that sums the study up."""
        if not self.count("spells", "first"):
            return "relapses"
        return "all" if self.count("spells", "relapses") else "first"

    @cached_property
    def sets(self) -> list[str]:
        """The main sets that differ from each other."""
        return ["all", "first", "relapses"] if self.main == "all" else [self.main]

    @cached_property
    def listed(self) -> list[str]:
        """The sets and then the orders, as a table lists them."""
        return [*self.sets, *(order for order in self.shown_orders if order != "0")]

    @cached_property
    def per(self) -> int:
        """The round amount of person-time that makes rates easy to read: the overall one is 1 or more."""
        rate = self.get("incidence_density", "all", interval="wald").estimate
        return 10 ** max(0, math.ceil(-math.log10(rate))) if rate > 0 else 1

    @property
    def rate_unit(self) -> str:
        unit = self.study.time_unit
        return f"per person-{unit}" if self.per == 1 else f"per {self.per:,} person-{unit}s"

    @property
    def level(self) -> str:
        return f"{percent(self.study.confidence, 3)} CI"
