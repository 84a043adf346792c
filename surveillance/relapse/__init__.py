"""Relapse studies: from persons, episodes and exposures to indicators and their report.

Start at `run_study` in study.py, which takes each step in turn.
"""

from surveillance.relapse.power import CohortKeywords, cohort_power
from surveillance.relapse.report.page import write_report
from surveillance.relapse.result import StudyResult
from surveillance.relapse.study import run_study, study_indicators

__all__ = ["CohortKeywords", "StudyResult", "cohort_power", "run_study", "study_indicators", "write_report"]
