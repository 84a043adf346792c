"""Relapse studies: from persons, episodes and exposures to indicators and their report."""

from surveillance.relapse.report.page import write_report
from surveillance.relapse.report.result import StudyResult
from surveillance.relapse.study import refresh_study, run_study, study_indicators

__all__ = ["StudyResult", "refresh_study", "run_study", "study_indicators", "write_report"]
