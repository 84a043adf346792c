"""What a cluster test is asked: its keywords checked, and the files that go with them read."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from surveillance import intake
from surveillance.clusters import criteria
from surveillance.clusters.case_data import GEOGRAPHIC, PLANAR, CaseData, Geography, Need
from surveillance.clusters.definition import ClusterTest
from surveillance.clusters.keywords import Source
from surveillance.clusters.options import CommonOptions, ControlOptions
from surveillance.clusters.registry import TESTS, cluster_test
from surveillance.clusters.selection import select_cases
from surveillance.core.errors import InputError
from surveillance.core.messages import Message
from surveillance.core.options import parse
from surveillance.methods.arrays import Bools
from surveillance.settings.criteria import criteria_of, parse_criterion
from surveillance.settings.feed import FileKeywords, Reading

_PLACE_FIELDS = ("area", *PLANAR, *GEOGRAPHIC)


@dataclass(frozen=True)
class Question:
    method: str
    test: ClusterTest[Any]
    options: CommonOptions
    reading: Reading
    geography: Geography
    controls: pd.DataFrame | None
    report: Path | None

    @property
    def needs(self) -> set[Need]:
        return self.test.needs(self.options, self.geography)

    @property
    def chosen_by(self) -> list[Message | str]:
        """The criteria, for the head of a report."""
        dropped = [
            Message("cluster_unless", "unless {criterion}", criterion=str(each))
            for each in criteria_of(self.reading.unless)
        ]
        return [*map(str, criteria_of(self.options.where)), *dropped]

    def asking(self, **options: object) -> Self:
        return replace(self, options=self.options.model_copy(update=options))

    def case_data(self, records: pd.DataFrame, *, is_counts: bool) -> CaseData:
        """Those of the records that the question is about, with any controls."""
        if is_counts and not self.test.takes_counts:
            raise InputError(
                Message(
                    "cluster_needs_line_list",
                    "{method} needs a line list, with a row for each case. These are counts.",
                    method=self.method,
                )
            )
        records, is_control = self._with_controls(records.reset_index(drop=True))
        return select_cases(
            records,
            self.options,
            self.needs,
            self.geography,
            is_counts=is_counts,
            absent_is_zero=self.reading.absent_is_zero,
            is_control=is_control,
        )

    def _with_controls(self, records: pd.DataFrame) -> tuple[pd.DataFrame, Bools | None]:
        if not isinstance(self.options, ControlOptions):
            return records, None
        if (self.controls is None) == (self.options.control is None):
            raise InputError(
                Message(
                    "cluster_needs_controls",
                    "{method} needs either --controls FILE, or --control COLUMN=VALUE to pick them out.",
                    method=self.method,
                )
            )
        if self.options.control:
            return records, criteria.holds(parse_criterion(self.options.control), records)
        everyone = pd.concat([records, self.controls], ignore_index=True)
        return everyone, np.arange(len(everyone)) >= len(records)


def read_question(method: str, keywords: Mapping[str, object]) -> Question:
    test = cluster_test(method)
    given = without_blanks(keywords)
    reading = parse(Reading, take(given, FileKeywords.__annotations__), method)
    report = given.pop("report", None)
    files = take(given, test.files)
    _refuse_options_of_other_tests(method, given)
    _refuse_missing_options(method, given)
    options = parse(test.options, given, method)

    # Fields are mapped for the cases alone, and for controls, which look like them.
    unmapped = Reading(day_first=reading.day_first, decimal=reading.decimal, encoding=reading.encoding)
    controls = None
    if "controls" in files:
        controls = _read_controls(files.pop("controls"), unmapped, reading)
    tables = {kind: intake.read_records(file, kind, unmapped) for kind, file in files.items()}
    report_file = Path(report) if report else None
    return Question(method, test, options, reading, Geography(**tables), controls, report_file)


def without_blanks(keywords: Mapping[str, object]) -> dict[str, Any]:
    """A keyword that is None is as good as left out."""
    return {name: value for name, value in keywords.items() if value is not None}


def take(given: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    """Move these keywords out of `given`."""
    return {name: given.pop(name) for name in names if name in given}


def _refuse_options_of_other_tests(method: str, given: Iterable[str]) -> None:
    for option in given:
        takers = [name for name, test in TESTS.items() if option in (*test.own_options, *test.files)]
        if takers and method not in takers:
            raise InputError(
                Message(
                    "cluster_flag_of_other_test",
                    "{flag} does not go with {method}. It is for {others:commas}.",
                    flag=_flag(option),
                    method=method,
                    others=takers,
                )
            )


def _refuse_missing_options(method: str, given: Mapping[str, object]) -> None:
    for option, field in TESTS[method].options.model_fields.items():
        if field.is_required() and option not in given:
            raise InputError(
                Message("cluster_flag_missing", "{method} needs {flag}.", method=method, flag=_flag(option))
            )


def _flag(option: str) -> str:
    return "--" + option.replace("_", "-")


def _read_controls(file: Source, reading: Reading, of_cases: Reading) -> pd.DataFrame:
    """Controls share the cases' columns for places, and are dropped by the same rules where they have the columns."""
    of_places = {field: column for field, column in of_cases.map.items() if field in _PLACE_FIELDS}
    reading = reading.model_copy(update={"map": of_places})
    controls = intake.read_records(file, "cases", reading, optional=("condition", "onset_date"))
    return criteria.without(controls, [each for each in criteria_of(of_cases.unless) if each.column in controls])
