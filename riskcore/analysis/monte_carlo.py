"""Seeded Monte Carlo: each source is sampled, and the tree is solved exactly for every draw."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain

import numpy as np

from riskcore.analysis import sources
from riskcore.analysis.data_models.conjugate import Beta
from riskcore.analysis.dependencies import Expansion
from riskcore.analysis.quantified_tree import QuantifiedTree
from riskcore.analysis.result import Analysis
from riskcore.content.wording import like
from riskcore.elicitation.curves import rated_years
from riskcore.study.durations import in_words
from riskcore.study.edits import with_settings
from riskcore.tree.diagram import Floats
from riskcore.tree.engine import POOL, WORKERS
from riskcore.tree.frequency import Cases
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

    @property
    def is_fixed(self) -> bool:
        return math.isclose(self.p5, self.p95, rel_tol=1e-9)


def summarise(draws: Floats, unit: float = 0.0) -> Summary:
    """In the unit of the figure `unit`."""
    error = draws.std() / np.sqrt(max(len(draws) - 1, 1))
    return Summary(
        *(like(unit, x) for x in (draws.mean(), *np.percentile(draws, [5, 50, 95]), error))
    )


def sampled_inputs(
    network: QuantifiedTree, samples: int, splits: Mapping[str, Beta] | None = None
) -> Iterator[Floats]:
    """The inputs, in blocks that bound the memory. The same study and seed give the same draws."""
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
        np.clip(part, 0, network.highest, out=part)

    for start in range(0, samples, width):
        progress("Drawing samples", start / samples)
        cases = np.empty((len(network.inputs), min(width, samples - start)))
        parts = np.array_split(cases, min(WORKERS, 1 + cases.shape[1] // _FEWEST_TO_SHARE), axis=1)
        list((POOL.map if len(parts) > 1 else map)(fill, parts, seeds.spawn(len(parts))))
        yield cases


def sampled_cases(
    network: QuantifiedTree, samples: int, splits: Mapping[str, Beta] | None = None
) -> Iterator[Cases]:
    return map(network.independent, sampled_inputs(network, samples, splits))


def sample_top(analysis: Analysis, samples: int) -> Floats:
    blocks = sampled_cases(analysis.quantified, samples)
    return np.concatenate([analysis.tree.top_figure(cases, analysis.method) for cases in blocks])


def has_spread(analysis: Analysis) -> bool:
    return bool(np.ptp(next(sampled_inputs(analysis.quantified, 64)), axis=1).any())


def over_time(analysis: Analysis) -> list[tuple[float, float, Summary]]:
    """Years into the mission, the probability by then, and its spread."""
    # A rating keeps the time that it was for, which is the whole mission unless one is stated.
    found, period = [], in_words(rated_years(analysis.study.settings))
    for years in np.linspace(0, analysis.study.settings.mission_years, _TIMES + 1)[1:].tolist():
        study = with_settings(analysis.study, mission_years=years, period=period)
        network = QuantifiedTree(Expansion(study), analysis.top.id)
        blocks = sampled_cases(network, _SAMPLES_AT_EACH_TIME)
        draws = np.concatenate([network.tree.top_figure(cases) for cases in blocks])
        own = network.tree.top_figure(network.cases)
        if analysis.has_frequency:
            own, draws = -np.expm1(-own * years), -np.expm1(-draws * years)
        found.append((years, float(own[0]), summarise(draws)))
    return found
