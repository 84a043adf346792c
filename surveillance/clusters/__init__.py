"""Cluster investigation: is it real, where and when is it, and what do its cases share?"""

from surveillance.clusters.investigation import cluster
from surveillance.clusters.result import ClusterResult

__all__ = ["ClusterResult", "cluster"]
