"""The one shape in which every cluster test answers."""

from dataclasses import dataclass, field, fields
from typing import Any

import pandas as pd

from surveillance.clusters.report.evidence import Highlights
from surveillance.methods.clusters.finding import Finding, Verdict


@dataclass(frozen=True)
class Answer:
    """A test's finding on one sample, in figures, in a sentence, and in what to draw."""

    finding: Finding
    sentence: str
    statistic_name: str
    highlights: Highlights = field(default_factory=Highlights)
    figures: dict[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    left_out: int = 0


@dataclass(frozen=True)
class ClusterResult:
    """A test's answer. `result["close_pairs"]` reads any key of `as_dict`."""

    method: str
    verdict: Verdict
    summary: str
    cases: int
    left_out: int
    statistic: float | None
    expected: float | None
    p_value: float | None
    p_method: str | None
    replicates: int | None
    seed: int
    reason: str | None
    notes: tuple[str, ...]
    figures: dict[str, Any] = field(repr=False)
    """The method's own settings and figures; its tables are DataFrames."""
    factors: pd.DataFrame = field(repr=False)

    def as_dict(self) -> dict[str, Any]:
        """Everything under one set of keys, as the command prints it in JSON."""
        shared = {each.name: getattr(self, each.name) for each in fields(self)}
        del shared["figures"], shared["factors"]
        return shared | self.figures | {"factors": self.factors}

    def __getitem__(self, key: str) -> Any:
        return self.as_dict()[key]
