"""Seeded Monte Carlo: each source is sampled, and the tree is solved exactly for every draw."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from riskcore import sources
from riskcore.analysis import Analysis
from riskcore.long_work import progress
from riskcore.tree.diagram import Floats
from riskcore.tree.engine import POOL, WORKERS

_BLOCK_VALUES, _FEWEST_TO_SHARE = 8_000_000, 20_000


@dataclass(frozen=True)
class Summary:
    mean: float
    p5: float
    p50: float
    p95: float
    standard_error: float  # of the mean


def summarise(draws: Floats) -> Summary:
    low, middle, high = np.percentile(draws, [5, 50, 95]).tolist()
    return Summary(
        float(draws.mean()), low, middle, high, float(draws.std() / np.sqrt(max(len(draws) - 1, 1)))
    )


def sampled_cases(analysis: Analysis, samples: int) -> Iterator[Floats]:
    """In blocks, to bound memory. The same study and seed give the same draws."""
    seeds = np.random.SeedSequence(analysis.study.settings.seed)
    width = max(64, _BLOCK_VALUES // (len(analysis.case) + 1))

    def fill(part: Floats, seed: np.random.SeedSequence) -> None:
        rng, is_drawn = np.random.Generator(np.random.SFC64(seed)), np.zeros(len(part), dtype=bool)
        for event, draws in sources.sample(analysis.study, analysis.sourced, rng, part.shape[1]):
            row = analysis.tree.rows[event]
            part[row], is_drawn[row] = draws, True
        part[~is_drawn] = analysis.case[~is_drawn]
        np.clip(part, 0, 1, out=part)

    for start in range(0, samples, width):
        progress("Drawing samples", start / samples)
        cases = np.empty((len(analysis.case), min(width, samples - start)))
        parts = np.array_split(cases, min(WORKERS, 1 + cases.shape[1] // _FEWEST_TO_SHARE), axis=1)
        list(POOL.map(fill, parts, seeds.spawn(len(parts))))
        yield cases


def sample_top(analysis: Analysis, samples: int) -> Floats:
    return np.concatenate(
        [
            analysis.tree.top_probability(cases, analysis.method)
            for cases in sampled_cases(analysis, samples)
        ]
    )
