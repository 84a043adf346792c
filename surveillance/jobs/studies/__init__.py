"""Relapse studies: from persons, episodes and exposures to indicators and their report."""

from surveillance.jobs.studies.study import refresh_study, run_study
from surveillance.reporting.relapse.page import write_report
from surveillance.reporting.relapse.result import StudyResult

__all__ = ["StudyResult", "refresh_study", "run_study", "write_report"]
