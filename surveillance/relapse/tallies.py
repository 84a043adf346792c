"""The few sums from which a study's indicators follow, for any grouping of its strata."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
import pandas as pd

from surveillance.methods.arrays import Floats
from surveillance.methods.relapse.arms import TOTALS, Arms, Basis
from surveillance.methods.relapse.estimates import Group
from surveillance.methods.relapse.means import Moments
from surveillance.relapse.cohort import CohortTables
from surveillance.relapse.rows import MAIN_SETS, ORDER
from surveillance.settings.study import DAYS_IN, Study
from surveillance.store import Relation, Store

SET_CODES = {"all": -2, "relapses": -1, "first": 0}
"""Among persons' totals a set of episodes is a number, which groups faster than a name. An order is its own."""


def set_code(episodes: str) -> int:
    return SET_CODES[episodes] if episodes in SET_CODES else int(episodes)


def total_columns(basis: Basis) -> list[str]:
    return [f"{basis}_{total}" for total in TOTALS]


def _product_column(one: str, other: str) -> str:
    """The same name either way round, so that each product is added up once."""
    return "_times_".join(sorted([one, other]))


@dataclass(frozen=True)
class Tallies:
    """Sums that can be added further, with a row for each cell. The index has `episodes`, then each factor."""

    sums: pd.DataFrame
    days_in_unit: float

    def by(self, *factors: str) -> "Tallies":
        """One cell for each set of episodes and value of the factors, of which `ORDER` may be one."""
        sums = self._orders_within_sets() if ORDER in factors else self.sums
        return Tallies(sums.groupby(level=["episodes", *factors]).sum(), self.days_in_unit)

    def _orders_within_sets(self) -> pd.DataFrame:
        orders = self.sums.drop(list(MAIN_SETS), level="episodes", errors="ignore")
        orders = orders.rename_axis(index={"episodes": ORDER})
        relapses = orders.drop("0", level=ORDER, errors="ignore")
        return pd.concat({"all": orders, "relapses": relapses}, names=["episodes"])

    def labels(self, level: str) -> np.ndarray:
        """Each cell's set of episodes, or its value of one factor."""
        return self.sums.index.get_level_values(level).to_numpy(dtype=object)

    @cached_property
    def _columns(self) -> dict[str, Floats]:
        return dict(zip(self.sums.columns, self.sums.to_numpy(dtype=float).T, strict=True))

    def __getitem__(self, column: str) -> Floats:
        return self._columns[column]

    def scale(self, basis: Basis) -> Floats:
        """What turns a person's four totals into the study's unit of time."""
        if basis == "risk":
            return np.ones(4)
        return np.array([1, 1 / self.days_in_unit] * 2)

    def arms(self, basis: Basis) -> Arms:
        columns = total_columns(basis)
        totals = np.column_stack([self[column] for column in columns])
        products = np.column_stack([self[_product_column(*pair)] for pair in product(columns, columns)])
        persons: dict[Group, Floats] = {
            "total": self["persons"],
            "exposed": self[f"{basis}_exposed_persons"],
            "unexposed": self[f"{basis}_unexposed_persons"],
        }
        scale = self.scale(basis)
        return Arms(basis, totals * scale, products.reshape(-1, 4, 4) * np.outer(scale, scale), persons)

    def moments(self, quantity: str, group: Group) -> Moments:
        if group == "total":
            return self.moments(quantity, "exposed") + self.moments(quantity, "unexposed")
        name = f"{group}_{quantity}"
        return Moments(self[f"{name}_count"], self[f"{name}_total"], self[f"{name}_squares"])


def person_totals(store: Store, cohort: CohortTables) -> Relation:
    return store.select("relapse/person_totals", spells=cohort.spells, codes=SET_CODES)


def read_tallies(store: Store, cohort: CohortTables, study: Study, factors: list[str]) -> Tallies:
    """The sums for each set of episodes in each stratum."""
    strata = cohort.strata.frame().drop(columns="everyone")
    if strata.empty:
        strata = pd.DataFrame([{"stratum": 0, **dict.fromkeys(factors, "unknown")}])
    durations = store.select("relapse/duration_tallies", spells=cohort.spells, log_means=study.log_means)
    relapses = store.select("relapse/relapse_tallies", cohort=cohort, max_order=study.max_order)

    # Each part has its own columns. They are stacked, and `Tallies.by` adds them up into one row for each cell.
    parts = [
        _arm_tallies(store, cohort).frame(),
        *_columns_for_each_arm(durations.frame()),
        *_columns_for_each_arm(relapses.frame()),
        # Every stratum has the main sets, so that an empty one shows as a blank with its reason.
        pd.DataFrame(product(MAIN_SETS, strata["stratum"]), columns=["episodes", "stratum"]),
    ]
    sums = pd.concat(parts, ignore_index=True).copy()  # the copy joins up the many columns, which is far quicker
    first_episodes = sums[sums["episodes"] == "0"].assign(episodes="first")
    sums = pd.concat([sums, first_episodes]).merge(strata).set_index(["episodes", "stratum", *factors])
    return Tallies(sums.astype(float).fillna(0), DAYS_IN[study.time_unit])


def _arm_tallies(store: Store, cohort: CohortTables) -> Relation:
    rates, risks = total_columns("rate"), total_columns("risk")
    pairs = [*product(rates, rates), *product(risks, risks)]
    return store.select(
        "relapse/arm_tallies",
        person_totals=person_totals(store, cohort),
        codes=SET_CODES,
        totals=rates + risks,
        products={_product_column(*pair): pair for pair in pairs},
    )


def _columns_for_each_arm(sums: pd.DataFrame) -> list[pd.DataFrame]:
    sums = sums.set_index(["episodes", "stratum"])
    exposed = sums.pop("exposed").to_numpy(dtype=bool)
    return [
        sums[exposed].add_prefix("exposed_").reset_index(),
        sums[~exposed].add_prefix("unexposed_").reset_index(),
    ]
