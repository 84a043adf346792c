"""Why a figure is blank, or should be read with care."""

import numpy as np
from numpy.typing import NDArray

from surveillance.core.messages import Counted, Message
from surveillance.methods.arrays import Bools

Notes = NDArray[np.object_]
"""A Message, or None, for each cell."""

Reason = tuple[Bools | bool, Message]
"""The cells that a note holds for, and the note."""

# The usual floor for a normal approximation to a count.
FEW_EVENTS = 5
# A robust variance is estimated from the spread between persons, and runs low on a handful.
FEW_PERSONS = 20
# Below this many values, a t interval leans on their being normal, and times and counts seldom are.
FEW_VALUES = 30


def first_reason(*reasons: Reason, otherwise: Notes | Message | None = None) -> Notes:
    """For each cell, the first note that holds."""
    notes = np.asarray(otherwise, dtype=object)
    for holds, note in reversed(reasons):
        notes = np.where(holds, np.asarray(note, dtype=object), notes)
    return notes


# Rates and risks.
NOT_AT_RISK = Message("relapse_not_at_risk", "Nobody was at risk.")
NO_EVENTS_SO_EXACT = Message("relapse_no_events_so_exact", "No events: only the exact interval applies.")
ALL_EVENTS_SO_EXACT = Message(
    "relapse_all_events_so_exact", "Every spell ended in an event: only the exact interval applies."
)
PERSONS_ALIKE = Message("relapse_persons_alike", "Persons do not differ, so there is no spread to estimate.")
PREFER_EXACT = Message(
    "relapse_prefer_exact", "Too few events or non-events for this approximation: prefer the exact interval."
)
UNDER_FEW_EVENTS = Message(
    "relapse_few_events", "Under {few} events or non-events: the approximation is rough.", few=FEW_EVENTS
)
UNDER_FEW_PERSONS = Message(
    "relapse_few_persons", "Under {few} persons: the interval may be too narrow.", few=FEW_PERSONS
)

# The exposed against the unexposed.
NO_EXPOSURE = Message("relapse_no_exposure", "The study names no exposure.")
NOBODY_EXPOSED = Message("relapse_nobody_exposed", "Nobody was at risk while exposed.")
NOBODY_UNEXPOSED = Message("relapse_nobody_unexposed", "Nobody was at risk while unexposed.")
NO_EVENTS = Message("relapse_no_events", "No events.")
ALL_EVENTS = Message("relapse_all_events", "Every spell ended in an event.")
NO_EXPOSED_EVENTS = Message("relapse_no_exposed_events", "No exposed events: only the exact method applies.")
NO_UNEXPOSED_EVENTS = Message("relapse_no_unexposed_events", "No unexposed events: only the exact method applies.")
NO_UPPER_LIMIT = Message("relapse_no_upper_limit", "No unexposed events: the ratio has no upper limit.")
NO_LIMITS_OF_FRACTION = Message("relapse_no_limits_of_fraction", "No exposed events to take limits from.")
SPELLS_ALIKE = Message("relapse_spells_alike", "Spells do not differ within either arm.")
ONE_PERSON = Message("relapse_one_person", "An arm has only one person, so there is no spread to estimate.")
ARMS_EQUAL = Message("relapse_arms_equal", "The arms are equal, and a test-based interval is undefined when chi is 0.")
FISHERS_TEST = Message("relapse_fishers_test", "Fisher's test, which gives no limits for a ratio of risks.")

# Across orders or strata.
NO_STRATUM_WITH_BOTH_ARMS = Message("relapse_no_stratum_with_both_arms", "No stratum has both arms.")
NO_EVENTS_WITH_BOTH_ARMS = Message("relapse_no_events_with_both_arms", "No events where both arms are seen.")
ARM_WITHOUT_EVENTS = Message("relapse_arm_without_events", "An arm has no events.")
SPELLS_ALIKE_IN_STRATA = Message("relapse_spells_alike_in_strata", "Spells do not differ within any stratum and arm.")
TOO_FEW_TO_COMPARE = Message(
    "relapse_too_few_to_compare",
    "Under two orders or strata have the {few} events that a comparison needs.",
    few=FEW_EVENTS,
)


def cochrans_q(freedom: int) -> Message:
    return Message("relapse_cochrans_q", "Cochran's Q; degrees of freedom: {freedom}.", freedom=freedom)


# Means and correlations.
NO_VALUES = Message("relapse_no_values", "No values.")
ONE_VALUE = Message("relapse_one_value", "Only one value.")
UNDER_TWO_VALUES = Message("relapse_under_two_values", "Under two values.")
VALUES_EQUAL = Message("relapse_values_equal", "All values are equal.")
UNDER_FEW_VALUES = Message(
    "relapse_few_values", "Under {few} values: the interval holds only if they are near normal.", few=FEW_VALUES
)
ARM_UNDER_TWO_VALUES = Message("relapse_arm_under_two_values", "An arm has under two values.")
VALUES_EQUAL_IN_ARMS = Message("relapse_values_equal_in_arms", "All values are equal within each arm.")
ARM_UNDER_FEW_VALUES = Message(
    "relapse_arm_few_values",
    "An arm has under {few} values: the test holds only if they are near normal.",
    few=FEW_VALUES,
)
UNDER_FOUR_PAIRS = Message("relapse_under_four_pairs", "Under four pairs.")
NO_VARIATION = Message("relapse_no_variation", "One of the two does not vary.")


def pairs(count: int) -> Message:
    return Counted("relapse_pairs", "{count:whole} pair.", "{count:whole} pairs.", count=count)


# The bootstrap.
RESAMPLES_ALIKE = Message(
    "relapse_resamples_alike", "Too few persons or events: resamples are all alike, or have no value."
)


def resamples(count: int) -> Message:
    return Counted(
        "relapse_resamples", "{count:whole} resample of persons.", "{count:whole} resamples of persons.", count=count
    )


# Regression models and Kaplan-Meier curves.
NOT_CONVERGED = Message("relapse_not_converged", "The fit did not converge: the data set no bound on the ratio.")
ARMS_NEVER_TOGETHER = Message(
    "relapse_arms_never_together", "No event came while both arms were at risk, on this model's clock."
)
EXPOSURE_FOLLOWS_ADJUSTERS = Message(
    "relapse_exposure_follows_adjusters", "Exposure cannot be told apart from the columns adjusted for."
)
ARM_UNDER_FEW_EVENTS = Message(
    "relapse_arm_few_events", "An arm has under {few} events: the approximation is rough.", few=FEW_EVENTS
)
POISSON_WILL_DO = Message(
    "relapse_poisson_will_do", "Persons differ no more than by chance, so theta is infinite and the model is Poisson's."
)
CURVE_AT_AN_END = Message("relapse_curve_at_an_end", "The curve has no limits while it is at 1 or 0.")
