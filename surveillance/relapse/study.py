"""One study, from the records to its result."""

import logging
from datetime import date
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from surveillance.core.layout import Layout
from surveillance.methods.relapse.estimates import Estimate
from surveillance.relapse.cohort import select, spells_of
from surveillance.relapse.indicators import across, within
from surveillance.relapse.patterns import dependence_rows, episodes_since_entry, polished
from surveillance.relapse.report.accounting import Accounting
from surveillance.relapse.report.findings import findings
from surveillance.relapse.report.page import write_report
from surveillance.relapse.report.result import StudyResult
from surveillance.relapse.resampling import bootstrap_rows
from surveillance.relapse.rows import in_one_table, rows_of
from surveillance.relapse.tallies import BASES, read_tallies
from surveillance.settings import Settings
from surveillance.settings.study import DAYS_IN, Study
from surveillance.store import Snapshot, Store, as_known, current_as_of, reading
from surveillance.store.known import shadowed

log = logging.getLogger(__name__)


def run_study(snapshot: Snapshot, study: Study) -> StudyResult:
    """Nothing is stored."""
    with shadowed(snapshot) as store:
        return _run_study(store, study, snapshot.settings, snapshot.as_of)


def _run_study(store: Store, study: Study, settings: Settings, as_of: date) -> StudyResult:
    selection = select(store, study, settings)
    factors = dict(zip(selection.factors, selection.stratify, strict=True))
    with spells_of(store, study, selection, as_of):
        counts = store.rows("relapse/accounting", study=study, as_of=as_of, **vars(selection))[0]._asdict()
        first_day, last_day = counts.pop("first_day"), counts.pop("last_day")
        accounting = Accounting({name: int(count or 0) for name, count in counts.items()}, first_day, last_day)
        tallies = read_tallies(store, study, selection.factors)
        whole = tallies.by()
        parts = [rows_of(within(whole, study), whole.labels("episodes"))]
        parts += bootstrap_rows(store, whole, study, accounting["persons_analysed"])
        parts += across(tallies, factors, study)
        parts += [dependence_rows(store, whole.labels("episodes"), study.confidence)]
        boxes, since_entry = store.frame("relapse/boxes"), episodes_since_entry(store)

    for factor, column in factors.items():
        cells = tallies.by(factor)
        parts.append(rows_of(within(cells, study), cells.labels("episodes"), column, cells.labels(factor)))
    polishes = [polished(tallies, factor, factors[factor], basis) for factor, basis in product(factors, BASES)]
    indicators = in_one_table([*parts, *(rows for _, rows in polishes), _accounting_rows(accounting, study)])

    for doubt in accounting.doubts:
        log.warning('Study "%s": %s', study.name, doubt)
    return StudyResult(
        study=study,
        site=settings.site.name,
        as_of=as_of,
        gap_days=selection.gap_days,
        stratify=selection.stratify,
        indicators=indicators,
        accounting=accounting,
        findings=findings(indicators, study, selection.stratify, accounting),
        polishes=[table for table, _ in polishes if table],
        boxes=boxes,
        since_entry=since_entry,
    )


def refresh_study(layout: Layout, settings: Settings, name: str) -> tuple[StudyResult, Path]:
    """Run one of a site's studies by itself, as of the latest night, and write its report."""
    study = settings.study(name)
    with reading(layout) as store, as_known(store, settings, current_as_of(store, settings)) as snapshot:
        result = run_study(snapshot, study)
    return result, write_report(result, layout.report(study.name))


def study_indicators(layout: Layout, settings: Settings, name: str) -> pd.DataFrame:
    """A study's indicators, with its headline and the path of its report in `attrs`."""
    result, report = refresh_study(layout, settings, name)
    result.indicators.attrs.update(headline=str(result.headline), report=str(report))
    return result.indicators


def _accounting_rows(accounting: Accounting, study: Study) -> pd.DataFrame:
    found = [Estimate(line.measure, line.count, note=f"{line.words}.") for line in accounting.lines]
    if accounting.first_day and accounting.last_day:
        length = ((accounting.last_day - accounting.first_day).days + 1) / DAYS_IN[study.time_unit]
        found.append(Estimate("observation_period", length, note=f"{accounting.first_day} to {accounting.last_day}."))
    else:
        found.append(Estimate("observation_period", np.nan, note="Nobody was followed."))
    return rows_of(found, ["all"])
