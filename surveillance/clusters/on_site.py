"""A cluster test on a site's records, with its areas, neighbours and populations."""

from dataclasses import dataclass, replace

import pandas as pd

from surveillance.clusters.investigation import investigate
from surveillance.clusters.keywords import ClusterKeywords
from surveillance.clusters.question import Question, read_question
from surveillance.clusters.result import ClusterResult
from surveillance.core.errors import InputError, nearest
from surveillance.core.messages import Message, verbatim
from surveillance.settings import condition_key
from surveillance.store import Snapshot

_WITHIN_THE_ALERT = Message(
    "cluster_within_alert",
    "The test asks how the alert's cases lie among themselves, and not whether the alert is real.",
)


@dataclass(frozen=True)
class _Recorded:
    condition: str
    kind: str
    """Cases, episodes or counts: each has a file in sql/clusters/."""


def cluster_on_site(
    snapshot: Snapshot,
    method: str,
    options: ClusterKeywords,
    alert: tuple[int, pd.DataFrame] | None = None,
) -> ClusterResult:
    """Test the cases behind an alert, given with its id, or else the records of the option `condition`."""
    question = _with_stored_geography(snapshot, read_question(method, options))
    if alert:
        alert_id, records = alert
        return investigate(
            question,
            records,
            is_counts="observed" in records,
            subject=Message("cluster_of_alert", "alert {alert_id}", alert_id=alert_id),
            notes=(_WITHIN_THE_ALERT,),
        )
    if not question.options.condition:
        raise InputError(Message("cluster_needs_subject", "Give a condition or an alert."))

    recorded = _find_condition(snapshot, question.options.condition)
    records = snapshot.select(f"clusters/{recorded.kind}", condition=recorded.condition).frame()
    # The condition has been chosen, and the site may spell it otherwise than it was typed.
    question = replace(question, options=question.options.model_copy(update={"condition": None}))
    return investigate(question, records, is_counts=recorded.kind == "counts", subject=verbatim(recorded.condition))


def stored_geography(snapshot: Snapshot, kind: str) -> pd.DataFrame | None:
    """The site's areas, neighbours or populations, if it has any."""
    table = snapshot.select("clusters/geography", kind=kind).frame()
    return None if table.empty else table


def _with_stored_geography(snapshot: Snapshot, question: Question) -> Question:
    """The site's tables stand for those that the test can use and was not given."""
    stored = {}
    for kind, given in vars(question.geography).items():
        if given is None and kind in question.test.files:
            stored[kind] = stored_geography(snapshot, kind)
    return replace(question, geography=replace(question.geography, **stored))


def _find_condition(snapshot: Snapshot, typed: str) -> _Recorded:
    known = snapshot.select("clusters/conditions").rows(_Recorded)
    typed = snapshot.settings.condition_aliases.get(condition_key(typed), typed)
    for recorded in known:
        if condition_key(recorded.condition) == condition_key(typed):
            return recorded
    hint = nearest(typed, [recorded.condition for recorded in known])
    raise InputError(
        Message(
            "cluster_unknown_condition", 'The site has no records of "{condition}".{hint}', condition=typed, hint=hint
        )
    )
