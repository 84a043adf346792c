"""All that a study found."""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from surveillance.methods.relapse.polish import Polish
from surveillance.relapse.report.accounting import Accounting
from surveillance.relapse.report.findings import Findings
from surveillance.settings.study import Study


@dataclass(frozen=True)
class PolishedTable:
    """An indicator by order (rows) and the values of one column of persons, with its fits."""

    measure: str
    column: str
    table: pd.DataFrame
    additive: Polish
    refit: Polish | None


@dataclass(frozen=True)
class StudyResult:
    study: Study
    site: str
    as_of: date
    gap_days: int
    stratify: list[str]
    indicators: pd.DataFrame
    accounting: Accounting
    findings: Findings
    polishes: list[PolishedTable]
    boxes: pd.DataFrame
    since_entry: pd.DataFrame

    @property
    def headline(self) -> str:
        """A few sentences for the bulletin."""
        return self.findings.headline

    @property
    def smallest_count(self) -> int:
        """The smallest count above zero that the headline reveals, or 0 if it reveals none."""
        return self.findings.smallest_count
