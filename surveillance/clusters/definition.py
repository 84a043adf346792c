"""What a cluster test is made of. The command, the report and the power study know nothing else of one."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np
import pandas as pd

from surveillance.clusters.case_data import CaseData, Geography, Need
from surveillance.clusters.options import CommonOptions
from surveillance.core.messages import NOTHING, Message
from surveillance.methods.arrays import Bools, Floats
from surveillance.methods.clusters.outcome import NotAssessed, Outcome
from surveillance.methods.clusters.scan import Slide

ItsOptions = TypeVar("ItsOptions", bound=CommonOptions)
Result = TypeVar("Result")

Dates = tuple[np.datetime64, np.datetime64]
"""A first day and a last."""


@dataclass(frozen=True)
class Highlights:
    """Where and when a test points, for the report's charts."""

    spans: Sequence[Dates] = ()
    circles: Sequence[tuple[Floats, float]] = ()
    """Centres and radii."""
    rows: Bools | None = None
    label: Message = NOTHING
    """What the legend calls those rows."""
    others_are_controls: bool = False


@dataclass(frozen=True)
class Answer:
    """What a test made of some cases: in figures, in a sentence, and in what to draw."""

    outcome: Outcome
    sentence: Message
    statistic_name: Message
    highlights: Highlights = Highlights()
    figures: dict[str, Any] = field(default_factory=dict)
    """The result's own keys for this test. A DataFrame among them is a table of the report."""
    notes: tuple[Message, ...] = ()
    left_out: int = 0
    """Cases that it was given, and could not use."""
    on_the_page: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    """Tables among the figures that the report lays out otherwise, in the reader's words."""
    p_alone: Mapping[Slide, float] = field(default_factory=dict)
    """For a test that slides windows: the p-value of each window and step, had it been the only one."""


@dataclass(frozen=True)
class Caption:
    """How the report introduces one of a test's tables."""

    heading: Message
    note: Message = NOTHING
    is_main: bool = False
    """A main table follows the map."""
    banner: str | None = None
    """A column of long values, which stand above their rows and not beside them."""


@dataclass(frozen=True)
class ClusterTest(Generic[ItsOptions]):
    title: Message
    help: str
    """Its line in `cluster --help`."""
    options: type[ItsOptions]
    needs: Callable[[ItsOptions, Geography], set[Need]]
    """What each case must have. Those that lack it are left out, and counted."""
    run: Callable[[CaseData, ItsOptions], Answer]
    files: tuple[str, ...] = ("areas",)
    """What it can use besides the cases: areas, neighbours, populations or controls."""
    takes_counts: bool = False
    particular_route: Callable[[CaseData, ItsOptions, Sequence[Bools]], Outcome] | None = None
    """The test on all the cases, counting only those that have every one of the risk factors."""
    says_where: bool = True
    """Whether its sentence names a place or a time. If not, the report says that it cannot."""
    formula: str | None = None
    """The figure that holds the classical approximation to the p-value."""
    captions: Mapping[str, Caption] = field(default_factory=dict)

    @property
    def own_options(self) -> list[str]:
        return [name for name in self.options.model_fields if name not in CommonOptions.model_fields]

    @cached_property
    def option_schemas(self) -> dict[str, dict[str, Any]]:
        """The JSON schema of each of its own options, from which the command line makes a flag."""
        schemas = self.options.model_json_schema()["properties"]
        return {name: schemas[name] for name in self.own_options}


def always(*needs: Need) -> Callable[[CommonOptions, Geography], set[Need]]:
    """Needs that do not depend on the options."""
    return lambda _options, _geography: set(needs)


def attempt(run: Callable[..., Result], *arguments: object) -> Result | Message:
    """The result, or the reason that there is none."""
    try:
        return run(*arguments)
    except NotAssessed as refusal:
        return refusal.reason
