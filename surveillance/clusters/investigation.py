"""One cluster test from records to result: the path that a file, a DataFrame and a site all take."""

from dataclasses import dataclass, replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, Unpack

import numpy as np
import pandas as pd

from surveillance import intake
from surveillance.clusters.criteria import Criterion
from surveillance.clusters.factors import attempt, factor_notes, factor_table
from surveillance.clusters.keywords import ClusterKeywords
from surveillance.clusters.options import ControlOptions, Inquiry
from surveillance.clusters.registry import TESTS, ClusterTest, cluster_test
from surveillance.clusters.report.evidence import Evidence
from surveillance.clusters.report.report import write_report
from surveillance.clusters.report.sentences import summary
from surveillance.clusters.result import Answer, ClusterResult
from surveillance.clusters.sample import GEOGRAPHIC, PLANAR, Geography, Sample
from surveillance.clusters.sampling import sample_of
from surveillance.core.errors import InputError
from surveillance.core.formats import p_value
from surveillance.core.options import parse
from surveillance.methods.arrays import Bools
from surveillance.methods.clusters.finding import Draws, verdict
from surveillance.settings.feed import Reading

Source = pd.DataFrame | str | PathLike[str]

_PLACE_FIELDS = ("area", *PLANAR, *GEOGRAPHIC)


@dataclass(frozen=True)
class Request:
    """What was asked, checked, with the files that go with it read."""

    method: str
    inquiry: Inquiry
    reading: Reading
    geography: Geography
    controls: pd.DataFrame | None
    report: Path | None

    @property
    def test(self) -> ClusterTest:
        return TESTS[self.method]


def cluster(method: str, cases: Source, **options: Unpack[ClusterKeywords]) -> ClusterResult:
    """Run a cluster test on a line list or on counts, given as a DataFrame or a file.

    The options are the flags of `surveillance cluster`, such as `space=50, days=30,
    factor=["sex=female"], seed=1, report="report.html"`. `areas`, `neighbours`, `populations`
    and `controls` are DataFrames or files.
    """
    asked = request(method, dict(options))
    needs = asked.test.needs(asked.inquiry, asked.geography)
    undated = () if "dates" in needs or asked.inquiry.first else ("onset_date", "period_start")
    records = intake.read_records(cases, ("cases", "counts"), asked.reading, optional=("condition", *undated))
    name = "The table" if isinstance(cases, pd.DataFrame) else Path(cases).name
    if "areas" in needs and "area" not in records:
        raise InputError(f"{name} has no column of areas. Name it with --map area=COLUMN.")
    by_centres = "area" in records and asked.geography.areas is not None
    if "points" in needs and not (by_centres or {*PLANAR} <= {*records} or {*GEOGRAPHIC} <= {*records}):
        raise InputError(
            f"{name} has no coordinates. It needs x and y, or longitude and latitude, "
            "or a column of areas and their centres in --areas FILE."
        )
    subject = "" if isinstance(cases, pd.DataFrame) or name == "-" else name
    return investigate(asked, records, subject, is_counts="observed" in records)


def request(method: str, options: dict[str, Any]) -> Request:
    test = cluster_test(method)
    given = {key: value for key, value in options.items() if value is not None}
    reading = parse(Reading, {key: given.pop(key) for key in Reading.model_fields if key in given}, method)
    report, sources = given.pop("report", None), {kind: given.pop(kind) for kind in test.tables if kind in given}
    for key in given:
        users = [name for name, other in TESTS.items() if key in (*other.options.model_fields, *other.tables)]
        if users and method not in users:
            raise InputError(f"--{key.replace('_', '-')} does not go with {method}. It is for {', '.join(users)}.")
    for key, field in test.options.model_fields.items():
        if field.is_required() and key not in given:
            raise InputError(f"{method} needs --{key.replace('_', '-')}.")
    inquiry = parse(test.options, given, method)
    # Fields are mapped for the cases alone, and for controls, which look like them.
    plain = reading.model_copy(update={"map": {}, "set": {}, "sheet": None, "absent_is_zero": False})
    controls = sources.pop("controls", None)
    if controls is not None:
        like_cases = plain.model_copy(update={"map": {f: c for f, c in reading.map.items() if f in _PLACE_FIELDS}})
        controls = intake.read_records(controls, "cases", like_cases, optional=("condition", "onset_date"))
    tables = {kind: intake.read_records(source, kind, plain) for kind, source in sources.items()}
    return Request(method, inquiry, reading, Geography(**tables), controls, Path(report) if report else None)


def investigate(asked: Request, records: pd.DataFrame, subject: str, *notes: str, is_counts: bool) -> ClusterResult:
    test, inquiry = asked.test, asked.inquiry
    sample = prepare(asked, records, is_counts=is_counts)
    sample = sample.noting(*notes, *factor_notes(sample, inquiry))
    answer = attempt(partial(test.run, sample, inquiry, Draws(inquiry.seed, inquiry.replicates)))
    result = replace(_result(asked, sample, answer), factors=factor_table(test, sample, inquiry, answer))
    if asked.report:
        evidence = Evidence(sample.day, np.nan_to_num(sample.count), sample.points)
        if sample.calendar:
            evidence = replace(evidence, starts=sample.calendar.starts, last_day=sample.calendar.last_day)
        if not isinstance(answer, str):
            evidence = replace(
                evidence, highlights=answer.highlights, null=answer.finding.null, statistic_name=answer.statistic_name
            )
        scope = ", ".join(filter(None, [subject, inquiry.condition, *inquiry.where]))
        write_report(asked.report, test.title, scope, result.as_dict(), evidence)
    return result


def prepare(asked: Request, records: pd.DataFrame, *, is_counts: bool) -> Sample:
    if is_counts and not asked.test.takes_counts:
        raise InputError(f"{asked.method} needs a line list, with a row for each case. These are counts.")
    records, control = _with_controls(asked, records.reset_index(drop=True))
    return sample_of(
        records,
        asked.inquiry,
        asked.test.needs(asked.inquiry, asked.geography),
        asked.geography,
        is_counts=is_counts,
        absent_is_zero=asked.reading.absent_is_zero,
        control=control,
    )


def _with_controls(asked: Request, records: pd.DataFrame) -> tuple[pd.DataFrame, Bools | None]:
    if not isinstance(asked.inquiry, ControlOptions):
        return records, None
    if (asked.controls is None) == (asked.inquiry.control is None):
        raise InputError(f"{asked.method} needs either --controls FILE, or --control COLUMN=VALUE to pick them out.")
    if asked.inquiry.control:
        return records, Criterion.parse(asked.inquiry.control, records).holds(records)
    everyone = pd.concat([records, asked.controls], ignore_index=True)
    return everyone, np.arange(len(everyone)) >= len(records)


def _result(asked: Request, sample: Sample, answer: Answer | str) -> ClusterResult:
    unanswered = ClusterResult(
        method=asked.method,
        verdict=verdict(None),
        summary=f"Not assessed. {answer}" if isinstance(answer, str) else "",
        cases=sample.cases,
        left_out=sample.left_out,
        statistic=None,
        expected=None,
        p_value=None,
        p_method=None,
        replicates=None,
        seed=asked.inquiry.seed,
        reason=answer if isinstance(answer, str) else None,
        notes=sample.notes,
        figures={},
        factors=pd.DataFrame(),
    )
    if isinstance(answer, str):
        return unanswered
    finding = answer.finding
    notes = sample.notes + answer.notes + finding.notes
    if finding.null.how == "exact" and verdict(finding.null.smallest_p) != "significant":
        notes += (f"With so few, no arrangement could be significant: at best, {p_value(finding.null.smallest_p)}.",)
    return replace(
        unanswered,
        verdict=verdict(finding.p_value),
        summary=summary(finding.p_value, answer.sentence),
        cases=sample.cases - answer.left_out,
        left_out=sample.left_out + answer.left_out,
        statistic=float(finding.statistic),
        expected=None if np.isnan(finding.expected) else float(finding.expected),
        p_value=finding.p_value,
        p_method=finding.p_method,
        replicates=finding.null.values.size,
        notes=notes,
        figures=answer.figures,
    )
