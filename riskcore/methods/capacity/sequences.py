"""Cascades: a failed facility's demand is shared equally among its stage's survivors.

A sequence's probability is the product of each step's. Sequences overlap, so they rank and do not
add up. What a survivor carries depends on which have failed and not on their order, so the search
runs over sets of facilities, not over orders.
"""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
from scipy.special import log_ndtr

from riskcore.analysis.sources.reliability import Stage
from riskcore.study.errors import StudyError

MOST_FACILITIES = 18  # in one stage: the work doubles with each


@dataclass(frozen=True)
class Cascade:
    steps: tuple[tuple[str, float], ...]  # each facility in turn, with its log probability then

    @property
    def log_probability(self) -> float:
        return sum(step for _, step in self.steps)


class Cascades:
    def __init__(self, stage: Stage) -> None:
        if (count := len(stage.ids)) > MOST_FACILITIES:
            raise StudyError.of(
                f"Failure sequences are found for up to {MOST_FACILITIES} facilities in a "
                f"stage, and “{stage.name}” has {count}.",
                "Merge small facilities.",
            )
        self.ids, sets = stage.ids, np.arange(2**count)
        has_failed = (sets[:, None] >> np.arange(count) & 1).astype(bool)
        failures = has_failed.sum(axis=1)
        extra = has_failed @ stage.demand / np.maximum(count - failures, 1)
        self._steps = np.where(
            has_failed, -np.inf, log_ndtr(-stage.betas(stage.demand + extra[:, None]))
        )
        # From each set of failures, the likeliest way for all the rest to follow.
        self._rest = np.zeros(len(sets))
        for size in range(count - 1, -1, -1):
            own = sets[failures == size]
            self._rest[own] = (
                self._steps[own] + self._rest[own[:, None] | 1 << np.arange(count)]
            ).max(axis=1)

    def by_first_failure(self) -> dict[str, float]:
        """The log probability of the likeliest cascade that each facility starts, highest first."""
        found = {
            key: float(self._steps[0, n] + self._rest[1 << n]) for n, key in enumerate(self.ids)
        }
        return dict(sorted(found.items(), key=lambda pair: -pair[1]))

    def __iter__(self) -> Iterator[Cascade]:
        """Likeliest first. Of equals the longest is followed, or certain steps would fan out."""
        queue: list[tuple[float, int, int, tuple[tuple[str, float], ...]]] = [(0, 0, 0, ())]
        while queue:
            behind, _, failed, steps = heapq.heappop(queue)
            if len(steps) == len(self.ids):
                yield Cascade(steps)
            for n, key in enumerate(self.ids):
                step, after = float(self._steps[failed, n]), failed | 1 << n
                if (onward := step + self._rest[after]) > -np.inf:
                    heapq.heappush(
                        queue,
                        (
                            behind + (self._rest[failed] - onward),
                            -len(steps) - 1,
                            after,
                            (*steps, (key, step)),
                        ),
                    )


def likeliest(stages: Sequence[Cascades], limit: int) -> list[Cascade]:
    """Through every stage, one after another."""
    found = [Cascade(())]
    for stage in stages:
        longer = [
            Cascade(first.steps + own.steps) for own in islice(stage, limit) for first in found
        ]
        found = heapq.nlargest(limit, longer, key=lambda cascade: cascade.log_probability)
    return found
