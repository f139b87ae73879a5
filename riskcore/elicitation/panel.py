"""The panel's estimate of each event, with every step kept for display."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from riskcore.elicitation import fuzzy
from riskcore.elicitation.fuzzy import Floats
from riskcore.elicitation.weights import expert_weights
from riskcore.study.model import Settings, Study, Term


@dataclass(frozen=True)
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
    probability: float


def term_score(term: Term, settings: Settings) -> float:
    return float(fuzzy.DEFUZZIFIERS[settings.defuzzification](term.corners))


def term_probability(term: Term, settings: Settings) -> float:
    """What an event gets when the whole panel gives it this term."""
    return float(fuzzy.onisawa(term_score(term, settings)))


def ordered_terms(study: Study) -> list[Term]:
    """The scale from least to most likely, however its table was sorted."""
    return sorted(study.scale, key=lambda term: term_score(term, study.settings))


def nearest_term(term: Term, scale: tuple[Term, ...], settings: Settings) -> Term:
    score = term_score(term, settings)
    return min(scale, key=lambda other: abs(term_score(other, settings) - score))


def estimate(
    answers: Mapping[str, Term], weights: Mapping[str, float], settings: Settings
) -> Estimate:
    """Combine one event's answers. The weights of those who answered are renormalised."""
    experts = tuple(expert for expert in weights if expert in answers)
    terms = tuple(answers[expert] for expert in experts)
    return _estimate(experts, terms, tuple(weights[expert] for expert in experts), settings)


@lru_cache(maxsize=512)  # an edit or a what-if leaves most events' ratings as they were
def _estimate(
    experts: tuple[str, ...],
    terms: tuple[Term, ...],
    weights: tuple[float, ...],
    settings: Settings,
) -> Estimate:
    opinions, own_weights = np.array([term.corners for term in terms]), np.array(weights)
    own_weights /= own_weights.sum()
    similarity = fuzzy.similarity_matrix(opinions)
    average = fuzzy.average_agreement(similarity)
    relative = fuzzy.relative_agreement(average)
    shares = expert_shares(own_weights, relative, settings)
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
        probability=float(fuzzy.onisawa(score)),
    )


def expert_shares(weights: Floats, relative_agreement: Floats, settings: Settings) -> Floats:
    """The weights in a linear pool. Under similarity, Hsu and Chen's CC = β w + (1 − β) RA: the
    linear pool again at β = 1, and agreement alone at β = 0."""
    if settings.aggregation == "linear-pool":
        return weights
    return settings.relaxation * weights + (1 - settings.relaxation) * relative_agreement


def estimates(study: Study) -> dict[str, Estimate]:
    """An estimate for each event that somebody rated. The others have none: they are not zero."""
    if not any(study.ratings.values()):
        return {}
    weights = expert_weights(study)
    scale = {term.term: term for term in study.scale}
    return {
        event.id: estimate({e: scale[term] for e, term in row.items()}, weights, study.settings)
        for event in study.events
        if (row := study.ratings.get(event.id))
    }
