"""Cluster investigation: is it real, where and when is it, and what do its cases share?"""

from surveillance.jobs.clusters.investigation import cluster
from surveillance.jobs.clusters.result import ClusterResult

__all__ = ["ClusterResult", "cluster"]
