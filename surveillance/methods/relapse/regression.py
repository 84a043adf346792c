"""Four regression models of an exposure's effect on recurrent events."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
from scipy import sparse

from surveillance.methods.arrays import Bools, Floats, Ints
from surveillance.methods.relapse import notes
from surveillance.methods.relapse.cox import cox, risk_sets
from surveillance.methods.relapse.estimates import Estimate, Interval, allowing_blanks, around_ratio, normal_multiple
from surveillance.methods.relapse.negative_binomial import negative_binomial
from surveillance.methods.relapse.newton import LogRatio, NoFitError
from surveillance.methods.relapse.notes import FEW_EVENTS, FEW_PERSONS, Notes, first_reason

ANDERSEN_GILL = "hazard_ratio_andersen_gill"
PWP_TOTAL = "hazard_ratio_pwp_total"
PWP_GAP = "hazard_ratio_pwp_gap"
NEGATIVE_BINOMIAL = "rate_ratio_negative_binomial"
THETA = "negative_binomial_theta"

MODELS: dict[str, Interval] = {
    ANDERSEN_GILL: "robust",
    PWP_TOTAL: "robust",
    PWP_GAP: "robust",
    NEGATIVE_BINOMIAL: "wald",
}
"""Each model's measure, and the kind of interval that it has."""


@dataclass(frozen=True)
class Pieces:
    """Unbroken stretches of time at risk, in each of which exposure did not change. An event is on the last day."""

    person: Ints
    order: Ints
    since_entry: Ints  # days, at the piece's start
    since_spell_began: Ints
    days: Ints
    event: Bools
    exposed: Bools

    def only(self, kept: Bools) -> "Pieces":
        if kept.all():
            return self
        return Pieces(*(getattr(self, field.name)[kept] for field in fields(self)))


@dataclass(frozen=True)
class Adjusters:
    """What to adjust for. Persons who are alike in all of it share a profile, and each column has a value a profile."""

    profile_of_person: Ints
    categories: Sequence[Ints] = ()
    numbers: Sequence[Floats] = ()


@allowing_blanks
def regressions(pieces: Pieces, adjusters: Adjusters | None, confidence: float) -> list[Estimate]:
    """Each model's ratio, and the negative binomial's theta. What cannot be fitted is blank, with a note."""
    try:
        _require_events_in_both_arms(pieces)
    except NoFitError as failure:
        return [_blank(measure, failure) for measure in (*MODELS, THETA)]

    z, caution = normal_multiple(confidence), _caution(pieces)
    adjusters = adjusters or Adjusters(np.zeros(pieces.person.max() + 1, dtype=np.int64))
    pieces = _in_categories_with_events(pieces, adjusters)
    profile = adjusters.profile_of_person[pieces.person]
    pattern, covariates = _in_use(2 * profile + pieces.exposed, _covariates(adjusters, profile[pieces.event]))

    def estimate(measure: str, fit: LogRatio) -> Estimate:
        # A robust variance is nothing but rounding where persons do not differ.
        variance = np.where(fit.variance > 1e-14, fit.variance, np.nan)
        note = first_reason((np.isnan(variance), notes.PERSONS_ALIKE), otherwise=caution)
        return around_ratio(measure, np.exp(np.asarray(fit.value)), MODELS[measure], variance, z, note)

    clocks_and_strata: dict[str, tuple[Ints, Ints | int]] = {
        ANDERSEN_GILL: (pieces.since_entry, 0),
        PWP_TOTAL: (pieces.since_entry, pieces.order),
        PWP_GAP: (pieces.since_spell_began, pieces.order),
    }
    estimates = []
    for measure, (start, stratum) in clocks_and_strata.items():
        sets = risk_sets(start, start + pieces.days, pieces.event, stratum)
        try:
            estimates.append(estimate(measure, cox(sets, pieces.person, pattern, covariates)))
        except NoFitError as failure:
            estimates.append(_blank(measure, failure))

    try:
        fit, theta = negative_binomial(pieces.days, pieces.event, pieces.person, pattern, covariates)
    except NoFitError as failure:
        return [*estimates, _blank(NEGATIVE_BINOMIAL, failure), _blank(THETA, failure)]
    ratio = estimate(NEGATIVE_BINOMIAL, fit)
    if np.isinf(theta):
        ratio = replace(ratio, note=np.asarray(ratio.note).item() or notes.POISSON_WILL_DO)
        return [*estimates, ratio, Estimate(THETA, np.nan, note=notes.POISSON_WILL_DO)]
    return [*estimates, ratio, Estimate(THETA, theta)]


def _blank(measure: str, failure: NoFitError) -> Estimate:
    return Estimate(measure, np.nan, MODELS.get(measure), note=failure.note)


def _require_events_in_both_arms(pieces: Pieces) -> None:
    exposed, event = pieces.exposed, pieces.event
    needs = [
        (len(exposed), notes.NOT_AT_RISK),
        (exposed.any(), notes.NOBODY_EXPOSED),
        (not exposed.all(), notes.NOBODY_UNEXPOSED),
        (event.any(), notes.NO_EVENTS),
        (exposed[event].any() and not exposed[event].all(), notes.ARM_WITHOUT_EVENTS),
    ]
    for is_met, note in needs:
        if not is_met:
            raise NoFitError(note)


def _caution(pieces: Pieces) -> Notes:
    arms = (pieces.exposed, ~pieces.exposed)
    events = min(int(pieces.event[arm].sum()) for arm in arms)
    persons = min(int(np.count_nonzero(np.bincount(pieces.person[arm]))) for arm in arms)
    return first_reason(
        (events < FEW_EVENTS, notes.ARM_UNDER_FEW_EVENTS), (persons < FEW_PERSONS, notes.UNDER_FEW_PERSONS)
    )


def _in_categories_with_events(pieces: Pieces, adjusters: Adjusters) -> Pieces:
    """A category with no event is fitted by a rate of 0, which is the same as leaving its persons out."""
    profile = adjusters.profile_of_person[pieces.person]
    kept = np.ones(len(profile), dtype=bool)
    for category in adjusters.categories:
        has_events = np.isin(category, category[profile[pieces.event]])
        kept &= has_events[profile]
    return pieces.only(kept)


def _in_use(pattern: Ints, covariates: sparse.csr_array) -> tuple[Ints, sparse.csr_array]:
    """Without the rows that no piece has, which are half of them where persons all differ and stay in one arm."""
    is_used = np.bincount(pattern, minlength=covariates.shape[0]) > 0
    return np.cumsum(is_used)[pattern] - 1, covariates[is_used]


def _covariates(adjusters: Adjusters, profile_of_event: Ints) -> sparse.csr_array:
    """Two rows for each profile, unexposed and then exposed. The exposure is the first column."""
    profiles = adjusters.profile_of_person.max() + 1
    columns = [sparse.csr_array(np.tile([[0.0], [1.0]], (profiles, 1)))]
    profile_of_row = np.arange(profiles).repeat(2)
    for category in adjusters.categories:
        # The category with most events is the reference, and has no column.
        events = np.bincount(category[profile_of_event], minlength=category.max() + 1)
        indicators = np.delete(np.eye(len(events)), events.argmax(), axis=1)
        columns.append(sparse.csr_array(indicators)[category[profile_of_row]])
    for values in adjusters.numbers:
        standardised = (values - values.mean()) / (values.std() or 1)
        columns.append(sparse.csr_array(standardised[profile_of_row, None]))
    return sparse.hstack(columns, format="csr")
