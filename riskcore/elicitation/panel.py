"""The panel's estimate of each event, with every step kept for display."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import get_args

import numpy as np

from riskcore.elicitation import fuzzy
from riskcore.elicitation.curves import Curve, curve_for, term_score
from riskcore.elicitation.fuzzy import Floats
from riskcore.elicitation.weights import expert_weights
from riskcore.study.model import Kind, Settings, Study, Term


@dataclass(frozen=True, eq=False)
class Estimate:
    """Arrays have one entry for each expert who rated the event, in the panel's order."""

    experts: tuple[str, ...]
    terms: tuple[Term, ...]
    opinions: Floats
    weights: Floats
    similarity: Floats
    average_agreement: Floats
    relative_agreement: Floats
    # What each opinion counts for in the aggregate: the weight, or with similarity the CC.
    shares: Floats
    aggregate: Floats
    score: float
    curve: Curve
    figure: float  # a probability; or `Yearly`, for an event that occurs


def term_figure(term: Term, kind: Kind, study: Study) -> float | None:
    """What an event of this kind gets when the whole panel gives it this term. None where the
    stated curve has no meanings for that kind."""
    curve = curve_for(kind, study.scale, study.settings)
    return curve.figure(term_score(term, study.settings)) if curve else None


def ordered_terms(study: Study) -> list[Term]:
    """The scale from least to most likely, however its table was sorted."""
    return sorted(study.scale, key=lambda term: term_score(term, study.settings))


def nearest_term(term: Term, scale: tuple[Term, ...], settings: Settings) -> Term:
    score = term_score(term, settings)
    return min(scale, key=lambda other: abs(term_score(other, settings) - score))


def estimate(
    answers: Mapping[str, Term], weights: Mapping[str, float], settings: Settings, curve: Curve
) -> Estimate:
    """Combine one event's answers. The weights of those who answered are renormalised."""
    experts = tuple(expert for expert in weights if expert in answers)
    terms = tuple(answers[expert] for expert in experts)
    return _estimate(experts, terms, tuple(weights[expert] for expert in experts), settings, curve)


@lru_cache(maxsize=512)  # an edit or a what-if leaves most events' ratings as they were
def _estimate(
    experts: tuple[str, ...],
    terms: tuple[Term, ...],
    weights: tuple[float, ...],
    settings: Settings,
    curve: Curve,
) -> Estimate:
    opinions, own_weights = np.array([term.corners for term in terms]), np.array(weights)
    own_weights /= own_weights.sum()
    similarity = fuzzy.similarity_matrix(opinions)
    average, relative, shares = expert_shares(own_weights, similarity, settings)
    aggregate = fuzzy.pool(opinions, shares)
    score = float(fuzzy.DEFUZZIFIERS[settings.defuzzification](aggregate))
    return Estimate(
        experts=experts,
        terms=terms,
        opinions=opinions,
        weights=own_weights,
        similarity=similarity,
        average_agreement=average,
        relative_agreement=relative,
        shares=shares,
        aggregate=aggregate,
        score=score,
        curve=curve,
        figure=curve.figure(score),
    )


def expert_shares(
    weights: Floats, similarity: Floats, settings: Settings
) -> tuple[Floats, Floats, Floats]:
    """AA, RA and the shares. Those are the weights in a linear pool. Under similarity they are Hsu
    and Chen's CC = β w + (1 − β) RA: the linear pool again at β = 1, and agreement alone at 0."""
    is_weighted = settings.aggregation == "weighted-similarity"
    average = fuzzy.average_agreement(similarity, weights if is_weighted else None)
    relative = fuzzy.relative_agreement(average)
    if settings.aggregation == "linear-pool":
        return average, relative, weights
    return average, relative, settings.relaxation * weights + (1 - settings.relaxation) * relative


def estimates(study: Study) -> dict[str, Estimate]:
    """An estimate for each event that somebody rated. The others have none: they are not zero."""
    if not any(study.ratings.values()):
        return {}
    weights = expert_weights(study)
    scale = {term.term: term for term in study.scale}
    curves = {kind: curve_for(kind, study.scale, study.settings) for kind in get_args(Kind)}
    return {
        event.id: estimate({e: scale[t] for e, t in row.items()}, weights, study.settings, curve)
        for event in study.events
        if (row := study.ratings.get(event.id)) and (curve := curves[event.implied_kind])
    }
