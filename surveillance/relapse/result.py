"""All that a study found."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import pandas as pd

from surveillance.core.messages import Message
from surveillance.methods.relapse.arms import Basis
from surveillance.relapse.accounting import Accounting
from surveillance.relapse.columns import Adjuster
from surveillance.relapse.lookup import Lookup
from surveillance.relapse.patterns import PolishedTable
from surveillance.relapse.rows import in_words
from surveillance.relapse.summary import Summary
from surveillance.settings.study import Study


@dataclass(frozen=True)
class StudyResult:
    study: Study
    site: str
    as_of: date
    gap_days: int
    lookup: Lookup
    accounting: Accounting
    summary: Summary
    polishes: dict[tuple[str, Basis], PolishedTable | None]  # for each column to stratify by
    boxes: pd.DataFrame
    since_entry: pd.DataFrame
    curves: pd.DataFrame  # Kaplan and Meier's
    adjusters: list[Adjuster]

    @cached_property
    def indicators(self) -> pd.DataFrame:
        """The table that `relapse` prints."""
        return in_words(self.lookup.rows)

    @property
    def headline(self) -> Message:
        """A few sentences for the bulletin."""
        return self.summary.headline

    @property
    def smallest_count(self) -> int:
        """The smallest count above zero that the headline reveals, or 0 if it reveals none."""
        return self.summary.smallest_count
