"""A cluster test on a site's records, with its areas, neighbours and populations."""

from dataclasses import fields, replace

import pandas as pd

from surveillance.clusters.investigation import investigate, request
from surveillance.clusters.keywords import ClusterKeywords
from surveillance.clusters.result import ClusterResult
from surveillance.clusters.sample import Geography
from surveillance.core.errors import InputError, nearest
from surveillance.settings import condition_key
from surveillance.store import Snapshot

_WITHIN_THE_ALERT = "The test asks how the alert's cases lie among themselves, and not whether the alert is real."


def cluster_on_site(
    snapshot: Snapshot, method: str, options: ClusterKeywords, alert: tuple[int, pd.DataFrame] | None = None
) -> ClusterResult:
    """Test the cases behind an alert, or else the records of the option `condition`."""
    asked = request(method, dict(options))
    kept = {
        each.name: stored_table(snapshot, each.name) for each in fields(Geography) if each.name in asked.test.tables
    }
    given = {kind: table for kind, table in vars(asked.geography).items() if table is not None}
    asked = replace(asked, geography=Geography(**kept | given))
    if alert:
        return investigate(asked, alert[1], f"alert {alert[0]}", _WITHIN_THE_ALERT, is_counts="observed" in alert[1])
    if not (typed := asked.inquiry.condition):
        raise InputError("Give a condition or an alert.")
    kinds = {row["condition"]: row["kind"] for row in snapshot.select("clusters/conditions").rows(dict)}
    condition = next((known for known in kinds if condition_key(known) == condition_key(typed)), None)
    if condition is None:
        raise InputError(f'The site has no records of "{typed}".{nearest(typed, kinds)}')
    records = snapshot.select(f"clusters/{kinds[condition]}", condition=condition).frame()
    asked = replace(asked, inquiry=asked.inquiry.model_copy(update={"condition": None}))
    return investigate(asked, records, condition, is_counts=kinds[condition] == "counts")


def stored_table(snapshot: Snapshot, kind: str) -> pd.DataFrame | None:
    table = snapshot.select("clusters/geography", kind=kind).frame()
    return None if table.empty else table
