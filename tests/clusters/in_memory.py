"""Tests of many small samples skip the reading of a file, which costs more than the test itself."""

from surveillance.clusters.investigation import investigate
from surveillance.clusters.question import read_question


def cluster(method, cases, **options):
    """`surveillance.cluster` for a line list whose columns already have their names and types."""
    return investigate(read_question(method, options), cases, is_counts=False)
