"""The top event as a fuzzy number: a range of possibility, not a confidence interval."""

from dataclasses import dataclass

import numpy as np

from riskcore.analysis.result import Analysis
from riskcore.elicitation import fuzzy
from riskcore.elicitation.panel import estimates

_LEVELS = np.linspace(0, 1, 11).tolist()


@dataclass(frozen=True)
class AlphaCut:
    level: float
    low: float
    high: float


def alpha_cuts(analysis: Analysis) -> list[AlphaCut]:
    """From α = 0 up. Empty with NOT or XOR, where the ends of the inputs are not the output's."""
    if not analysis.tree.is_coherent or not analysis.rated_events:
        return []
    found = estimates(analysis.study)
    a, b, c, d = fuzzy.as_trapezoid([found[event].aggregate for event in analysis.rated_events])
    ends = [end for level in _LEVELS for end in (a + level * (b - a), d - level * (d - c))]
    events = analysis.rated_events
    tops = analysis.figures_with(
        [
            {e: found[e].curve.figure(score) for e, score in zip(events, end, strict=True)}
            for end in ends
        ]
    )
    return [AlphaCut(level, tops[2 * n], tops[2 * n + 1]) for n, level in enumerate(_LEVELS)]
