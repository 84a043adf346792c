"""A study's report. The templates in reports/relapse/ lay it out, and call for each table and chart by name."""
