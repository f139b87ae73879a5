"""Importance measures, from the top's probability P and its values P₀ and P₁ with an event forced
false and true."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from riskcore.study.model import Method
from riskcore.tree.compiled import CompiledTree
from riskcore.tree.diagram import Floats

# A difference smaller than this share of P has lost too many digits, and is evaluated directly.
_CANCELLED = 1e-4
# Values this close are equal but for rounding, and share a rank.
_TIE = 1e-9


@dataclass(frozen=True)
class Importance:
    """The defaults are those of an event that has no bearing on the top."""

    fussell_vesely: float = 0.0  # (P − P₀)/P
    birnbaum: float = 0.0  # P₁ − P₀
    raw: float = 1.0  # P₁/P, the risk achievement worth
    rrw: float = 1.0  # P/P₀, the risk reduction worth

    @classmethod
    def from_forced(cls, top: float, if_false: float, if_true: float) -> Self:
        share = (top - if_false) / top if top else 0.0
        return cls(share, if_true - if_false, _ratio(if_true, top), _ratio(top, if_false))


def top_with_events_forced(
    tree: CompiledTree,
    case: Floats,
    groups: Sequence[Collection[str]],
    value: float,
    method: Method,
) -> list[float]:
    """The top's probability with each group of basic events, in turn, set to `value`."""
    cases = np.repeat(case, len(groups), axis=1)
    for column, group in enumerate(groups):
        cases[[tree.rows[event] for event in group], column] = value
    return list(map(float, tree.top_probability(cases, method)))


def basic_event_importance(
    tree: CompiledTree, case: Floats, method: Method
) -> dict[str, Importance]:
    top = float(tree.top_probability(case, method)[0])
    found: dict[str, Importance] = {}
    if method == "exact" and top > 0:
        # P is linear in each probability, so one reverse pass gives every P₀ and P₁.
        slopes = tree.birnbaum(case)
        for event, row in tree.rows.items():
            slope, probability = float(slopes[row, 0]), float(case[row, 0])
            slope = max(slope, 0.0) if tree.is_coherent else slope
            if_false, if_true = top - probability * slope, top + (1 - probability) * slope
            if min(if_false, if_true) > _CANCELLED * top:
                share = probability * slope / top
                found[event] = Importance(share, slope, if_true / top, top / if_false)
    rest = [event for event in tree.rows if event not in found]
    forced = (top_with_events_forced(tree, case, [[e] for e in rest], v, method) for v in (0, 1))
    for event, if_false, if_true in zip(rest, *forced, strict=True):
        found[event] = Importance.from_forced(top, if_false, if_true)
    return found


def gate_importance(tree: CompiledTree, case: Floats, method: Method) -> dict[str, Importance]:
    top = float(tree.top_probability(case, method)[0])
    # Only rounding can make it seem to. An approximation truly can: absorbed cut sets come back.
    cannot_rise = tree.is_coherent and method == "exact"
    forced = tree.top_with_gates_forced(case, method).tolist()
    return {
        gate: Importance.from_forced(top, min(if_false, top) if cannot_rise else if_false, if_true)
        for gate, (if_false, if_true) in zip(tree.gates, forced, strict=True)
    }


def rank_columns(values: Floats) -> Floats:
    """Ranks down each column, 1 for the largest. Equal values share the better rank."""
    order = np.argsort(-values, axis=0, kind="stable")
    falling = np.take_along_axis(values, order, axis=0)
    is_new = np.ones(values.shape, dtype=bool)
    is_new[1:] = ~np.isclose(falling[1:], falling[:-1], rtol=_TIE, atol=0)
    positions = np.arange(1, len(values) + 1)[:, None]
    result = np.empty(values.shape)
    np.put_along_axis(result, order, np.maximum.accumulate(is_new * positions, axis=0), axis=0)
    return result


def ranks(values: Mapping[str, float]) -> dict[str, int]:
    """Each key's rank, best first. Ties keep the order they came in."""
    column = rank_columns(np.array(list(values.values()), dtype=np.float64).reshape(-1, 1))[:, 0]
    return dict(sorted(zip(values, map(int, column), strict=True), key=lambda pair: pair[1]))


def _ratio(numerator: float, denominator: float) -> float:
    """0/0 is 1: forcing the event changed nothing."""
    if denominator:
        return numerator / denominator
    return math.inf if numerator else 1.0
