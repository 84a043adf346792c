"""The few sums from which a study's indicators follow, for any grouping of its strata."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
import pandas as pd

from surveillance.methods.arrays import Floats
from surveillance.methods.relapse.arms import Arms, Basis
from surveillance.methods.relapse.estimates import Group
from surveillance.methods.relapse.means import Moments
from surveillance.settings.study import DAYS_IN, Study
from surveillance.store import Store

SETS = ("all", "first", "relapses")
BASES: tuple[Basis, ...] = ("rate", "risk")
ORDER = "episode_order"


@dataclass(frozen=True)
class Tallies:
    """Sums that can be added further. The index has the level `episodes`, then one for each factor."""

    sums: pd.DataFrame
    days_in_unit: float

    def by(self, *factors: str) -> "Tallies":
        """One row for each set of episodes and value of the factors, of which `ORDER` may be one."""
        sums = self.sums
        if ORDER in factors:
            orders = sums.drop(list(SETS), level="episodes", errors="ignore").rename_axis(index={"episodes": ORDER})
            relapses = orders.drop("0", level=ORDER, errors="ignore")
            sums = pd.concat({"all": orders, "relapses": relapses}, names=["episodes"])
        return Tallies(sums.groupby(level=["episodes", *factors]).sum(), self.days_in_unit)

    def labels(self, level: str) -> np.ndarray:
        return self.sums.index.get_level_values(level).to_numpy(dtype=object)

    @cached_property
    def _columns(self) -> dict[str, Floats]:
        return dict(zip(self.sums.columns, self.sums.to_numpy(dtype=float).T, strict=True))

    def __getitem__(self, column: str) -> Floats:
        return self._columns[column]

    def scale(self, basis: Basis) -> Floats:
        """What turns a person's four totals into the study's unit of time."""
        return np.array([1, 1 / self.days_in_unit] * 2) if basis == "rate" else np.ones(4)

    def arms(self, basis: Basis) -> Arms:
        totals = np.column_stack([self[f"{basis}_{i}"] for i in range(4)])
        products = np.column_stack([self[f"{basis}_{min(i, j)}{max(i, j)}"] for i, j in product(range(4), repeat=2)])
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
        return Moments(*(self[f"{group}_{quantity}_{moment}"] for moment in ("count", "total", "squares")))


def read_tallies(store: Store, study: Study, factors: list[str]) -> Tallies:
    parts = [store.frame("relapse/arm_tallies")]
    for job in ("relapse/duration_tallies", "relapse/relapse_tallies"):
        found = store.frame(job, study=study).set_index(["episodes", "stratum"])
        exposed = found.pop("exposed").to_numpy(dtype=bool)
        parts += [found[exposed].add_prefix("exposed_").reset_index()]
        parts += [found[~exposed].add_prefix("unexposed_").reset_index()]

    # Every stratum has a row for the three main sets, so that an empty one shows as a blank with its reason.
    strata = store.frame("relapse/strata")
    if strata.empty:
        strata = pd.DataFrame([{"stratum": 0, "everyone": True, **dict.fromkeys(factors, "unknown")}])
    parts += [pd.DataFrame(product(SETS, strata["stratum"]), columns=["episodes", "stratum"])]
    sums = pd.concat(parts, ignore_index=True).copy()  # the copy joins up the many columns, which is far quicker
    sums = pd.concat([sums, sums[sums["episodes"] == "0"].assign(episodes="first")])
    sums = sums.merge(strata).drop(columns="stratum").set_index(["episodes", "everyone", *factors])
    return Tallies(sums.astype(float).fillna(0), DAYS_IN[study.time_unit])
