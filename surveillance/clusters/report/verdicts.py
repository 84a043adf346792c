"""What is said of any test's p-value."""

from surveillance.core.messages import NOTHING, Counted, Message
from surveillance.methods.clusters.outcome import NullDistribution, Verdict, verdict

_HEADLINES: dict[Verdict, Message] = {
    "significant": Message("cluster_significant", "The cases cluster more than chance would explain"),
    "doubtful": Message("cluster_doubtful", "The evidence of clustering is doubtful"),
    "not_significant": Message("cluster_not_significant", "Chance could explain the pattern"),
    "not_assessed": Message("cluster_no_verdict", "Not assessed"),
}


def headline(p_value: float | None, some_stand_out: bool) -> Message:
    """The verdict on all the cases, which must not pass for one on every group of them."""
    words = _HEADLINES[verdict(p_value)]
    if p_value is not None:
        words = Message("cluster_headline", "{verdict} ({p:p})", verdict=words, p=p_value)
    if some_stand_out:
        return Message("cluster_some_stand_out", "{headline}, but some of the cases stand out", headline=words)
    return words


def how_found(p_method: str | None, replicates: int | None, seed: int) -> Message:
    if replicates is None:
        return NOTHING
    if p_method == "permutation":
        return Counted(
            "cluster_p_by_shuffles",
            "The p-value is from {count:whole} shuffle, with seed {seed}.",
            "The p-value is from {count:whole} shuffles, with seed {seed}.",
            replicates,
            seed=seed,
        )
    if p_method == "simulation":
        return Counted(
            "cluster_p_by_simulation",
            "The p-value is from {count:whole} simulation, with seed {seed}.",
            "The p-value is from {count:whole} simulations, with seed {seed}.",
            replicates,
            seed=seed,
        )
    if p_method == "exact":
        return Counted(
            "cluster_p_exact",
            "The p-value is exact, from all {count:whole} arrangement.",
            "The p-value is exact, from all {count:whole} arrangements.",
            replicates,
        )
    return Counted(
        "cluster_p_bounded",
        "None of {count:whole} simulation was as extreme. The p-value is an upper bound.",
        "None of {count:whole} simulations was as extreme. The p-value is an upper bound.",
        replicates,
    )


def too_few_arrangements(null: NullDistribution) -> Message:
    """A caution, if the test could not have been significant however the cases lay."""
    if null.how != "exact" or verdict(null.smallest_p) == "significant":
        return NOTHING
    return Message(
        "cluster_too_few_arrangements",
        "With so few, no arrangement could be significant: at best, {p:p}.",
        p=null.smallest_p,
    )
