"""Kulldorff's space-time permutation scan: where and when is the cluster?"""

from dataclasses import replace
from math import isclose

import numpy as np
import pandas as pd
from pydantic import Field

from surveillance.clusters import phrases
from surveillance.clusters.case_data import CaseData
from surveillance.clusters.cylinder_search import USUAL_CLUSTERS, CylinderSearch, search_cylinders
from surveillance.clusters.definition import Answer, Caption, ClusterTest, Highlights, always
from surveillance.clusters.options import MOST_DAYS, CommonOptions
from surveillance.core.messages import NOTHING, Counted, Message, sentences
from surveillance.methods.clusters.kulldorff import Cylinder
from surveillance.methods.clusters.outcome import SIGNIFICANT_BELOW, NullDistribution, Outcome

_NONE_FOUND = Message(
    "kulldorff_none_found", "No circle and run of days holds two or more cases and more than expected."
)


class CylinderOptions(CommonOptions):
    max_radius: float = Field(ge=0, description="the widest circle; km for longitude and latitude.")
    max_days: int = Field(ge=1, le=MOST_DAYS, description="the longest cluster.")
    prospective: bool = Field(default=False, description="only clusters that last to the final day.")
    max_clusters: int = Field(default=USUAL_CLUSTERS, ge=1, description="how many clusters to list.")


def run(data: CaseData, options: CylinderOptions) -> Answer:
    search = search_cylinders(
        data,
        options.max_radius,
        options.max_days,
        prospective=options.prospective,
        max_clusters=options.max_clusters,
    )
    null = search.null(options.draws)
    clusters = search.table(null)
    recurrence = _recurrence_days(search, clusters) if options.prospective else np.nan
    clusters.insert(len(clusters.columns) - 1, "recurrence_days", recurrence)
    none_found = Answer(
        Outcome(0.0, np.nan, null),
        _NONE_FOUND,
        statistic_name=phrases.HIGHEST_RATIO,
        figures={
            "max_radius": options.max_radius,
            "max_days": options.max_days,
            "prospective": options.prospective,
            "observed": None,
            "clusters": clusters,
        },
        notes=search.data.notes[len(data.notes) :],
        left_out=search.data.left_out - data.left_out,
    )
    if not search.cylinders:
        return none_found

    best, *rest = search.cylinders
    others = [each for each in rest if _tie(each, best) or null.tail(each.statistic) < SIGNIFICANT_BELOW]
    how_seldom = _how_seldom(clusters["recurrence_days"].iloc[0]) if options.prospective else NOTHING
    return replace(
        none_found,
        outcome=Outcome(best.statistic, best.expected, null),
        sentence=sentences(_likeliest(search, best), _others(search, best, others, null), how_seldom),
        highlights=_highlights(data, search, [best, *others]),
        figures=none_found.figures | {"observed": int(best.observed)},
    )


def _recurrence_days(search: CylinderSearch, clusters: pd.DataFrame) -> "pd.Series[float]":
    """A prospective scan is run once a period, so chance gives a p-value this small once in 1 / p periods."""
    days_in_period: int = (search.span.last_day - search.span.starts[-1]).item().days + 1
    return days_in_period / clusters["p_value"]


def _highlights(data: CaseData, search: CylinderSearch, shown: list[Cylinder]) -> Highlights:
    inside = np.concatenate([search.rows_in(each) for each in shown])
    label = Message("kulldorff_highlight_one", "In the likeliest cluster")
    if len(shown) > 1:
        label = Message("kulldorff_highlight_many", "In a cluster")
    return Highlights(
        spans=[search.days_of(each) for each in shown],
        circles=[(each.centre, each.radius) for each in shown],
        rows=data.rows.index.isin(search.data.rows.index[inside]),
        label=label,
    )


def _likeliest(search: CylinderSearch, best: Cylinder) -> Message:
    return Message("kulldorff_found", "The likeliest cluster is {cluster}.", cluster=_described(search, best))


def _others(search: CylinderSearch, best: Cylinder, others: list[Cylinder], null: NullDistribution) -> Message:
    """Those that tie with the likeliest, or are significant too."""
    told = []
    for cluster in others[: phrases.MOST_TOLD - 1]:
        described = _described(search, cluster)
        if _tie(cluster, best):
            told.append(Message("kulldorff_tied", "Another, just as likely, is {cluster}.", cluster=described))
        else:
            p = null.tail(cluster.statistic)
            told.append(Message("kulldorff_another", "Another ({p:p}) is {cluster}.", p=p, cluster=described))
    untold = others[len(told) :]
    if not untold:
        return sentences(*told)
    if all(_tie(each, best) for each in untold):
        rest = Counted(
            "kulldorff_others_tied",
            "{count:whole} other cluster in the table is just as likely.",
            "{count:whole} other clusters in the table are just as likely.",
            len(untold),
        )
    else:
        rest = Counted(
            "kulldorff_others",
            "{count:whole} other cluster is significant too.",
            "{count:whole} other clusters are significant too.",
            len(untold),
        )
    return sentences(*told, rest)


def _tie(one: Cylinder, other: Cylinder) -> bool:
    return isclose(one.statistic, other.statistic, rel_tol=1e-9)


def _described(search: CylinderSearch, cluster: Cylinder) -> Message:
    """As in "in Ash and Elm, within 3 km of (2.1, 41.4), on 3 May 2024: 5 cases, where about 1 was expected"."""
    data = search.data
    names = [data.geography.name_of(area) for area in data.areas_of(search.rows_in(cluster))]
    centre = phrases.point(cluster.centre)
    circle = Message("kulldorff_at_point", "at {centre}", centre=centre)
    if cluster.radius:
        radius = phrases.distance(cluster.radius, data.points.geographic)
        circle = Message("kulldorff_in_circle", "within {radius} of {centre}", radius=radius, centre=centre)
    areas = phrases.in_areas(names) if names else NOTHING
    return phrases.holding(
        phrases.one_after_another(areas, circle, phrases.when(*search.days_of(cluster))),
        cluster.observed,
        cluster.expected,
    )


def _how_seldom(recurrence_days: float) -> Message:
    return Counted(
        "kulldorff_recurrence",
        "Chance gives one as strong about once in {count:whole} day.",
        "Chance gives one as strong about once in {count:whole} days.",
        recurrence_days,
    )


TEST = ClusterTest(
    title=Message("kulldorff_title", "Kulldorff's space-time permutation scan"),
    help="where and when is the cluster?",
    options=CylinderOptions,
    needs=always("points", "dates"),
    run=run,
    takes_counts=True,
    captions={
        "clusters": Caption(
            Message("kulldorff_clusters", "Clusters"),
            Message(
                "kulldorff_clusters_note",
                "The likeliest first. Each p-value allows for every circle and run of days that was tried.",
            ),
            is_main=True,
            banner="areas",
        )
    },
)
