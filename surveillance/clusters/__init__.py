"""Cluster investigation: is it real, where and when is it, and what do its cases share?"""

from surveillance.clusters.investigation import cluster
from surveillance.clusters.keywords import ClusterKeywords
from surveillance.clusters.on_site import cluster_on_site
from surveillance.clusters.registry import cluster_tests
from surveillance.clusters.result import ClusterResult
from surveillance.clusters.simulation import power, simulate_epidemic

__all__ = [
    "ClusterKeywords",
    "ClusterResult",
    "cluster",
    "cluster_on_site",
    "cluster_tests",
    "power",
    "simulate_epidemic",
]
