"""Seeded Monte Carlo: each source is sampled, and the tree is solved exactly for every draw."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain

import numpy as np

from riskcore.analysis import sources
from riskcore.analysis.data_models.conjugate import Beta
from riskcore.analysis.dependencies import Expansion
from riskcore.analysis.quantified_tree import QuantifiedTree
from riskcore.analysis.result import Analysis
from riskcore.study.edits import with_settings
from riskcore.tree.diagram import Floats
from riskcore.tree.engine import POOL, WORKERS
from riskcore.tree.importance import rank_columns
from riskcore.tree.progress import progress

SAMPLES = 20_000
_BLOCK_VALUES, _FEWEST_TO_SHARE, _TIMES, _SAMPLES_AT_EACH_TIME = 8_000_000, 20_000, 10, 4000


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


def sampled_cases(
    network: QuantifiedTree, samples: int, splits: Mapping[str, Beta] | None = None
) -> Iterator[Floats]:
    """In blocks, to bound memory. The same study and seed give the same draws."""
    seeds = np.random.SeedSequence(network.study.settings.seed)
    width = max(64, _BLOCK_VALUES // (len(network.tree.events) + 1))

    def fill(part: Floats, seed: np.random.SeedSequence) -> None:
        rng, size = np.random.Generator(np.random.SFC64(seed)), part.shape[1]
        is_drawn = np.zeros(len(part), dtype=bool)
        branches = (
            (key, split.draw(rng, size))
            for key, split in (splits or {}).items()
            if key in network.tree.rows
        )
        for event, draws in chain(
            sources.sample(network.study, network.given, rng, size), branches
        ):
            row = network.rows[event]
            part[row], is_drawn[row] = draws, True
        part[~is_drawn] = network.inputs[~is_drawn]
        np.clip(part, 0, 1, out=part)

    for start in range(0, samples, width):
        progress("Drawing samples", start / samples)
        cases = np.empty((len(network.inputs), min(width, samples - start)))
        parts = np.array_split(cases, min(WORKERS, 1 + cases.shape[1] // _FEWEST_TO_SHARE), axis=1)
        list((POOL.map if len(parts) > 1 else map)(fill, parts, seeds.spawn(len(parts))))
        yield network.independent(cases)


def sample_top(analysis: Analysis, samples: int) -> Floats:
    blocks = sampled_cases(analysis.quantified, samples)
    return np.concatenate(
        [analysis.tree.top_probability(cases, analysis.method) for cases in blocks]
    )


def has_spread(analysis: Analysis) -> bool:
    return bool(np.ptp(next(sampled_cases(analysis.quantified, 16)), axis=1).any())


def drivers(analysis: Analysis) -> dict[str, float]:
    """Each uncertain event's rank correlation with the top event, strongest first."""
    cases = next(sampled_cases(analysis.quantified, _SAMPLES_AT_EACH_TIME))
    varying = [event for event, row in analysis.tree.rows.items() if np.ptp(cases[row])]
    columns = np.vstack(
        [analysis.tree.top_probability(cases), *(cases[analysis.tree.rows[e]] for e in varying)]
    ).T
    ranks = rank_columns(columns) - rank_columns(-columns)  # tied draws share their mean rank
    spreads = np.linalg.norm(ranks, axis=0)
    found = ranks[:, 0] @ ranks[:, 1:] / np.maximum(spreads[0] * spreads[1:], 1e-300)
    return dict(sorted(zip(varying, found.tolist(), strict=True), key=lambda pair: -abs(pair[1])))


def over_time(analysis: Analysis) -> list[tuple[float, float, Summary]]:
    """Years into the mission, the probability by then, and its spread."""
    found = []
    for years in np.linspace(0, analysis.study.settings.mission_years, _TIMES + 1)[1:].tolist():
        network = QuantifiedTree(
            Expansion(with_settings(analysis.study, mission_years=years)), analysis.top.id
        )
        draws = [
            network.tree.top_probability(cases)
            for cases in sampled_cases(network, _SAMPLES_AT_EACH_TIME)
        ]
        found.append(
            (
                years,
                float(network.tree.top_probability(network.case)[0]),
                summarise(np.concatenate(draws)),
            )
        )
    return found
