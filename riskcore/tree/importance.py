"""Importance measures, from the top's probability P and its values P₀ and P₁ with an event forced
false and true."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, Self

import numpy as np

from riskcore.study.errors import Problem
from riskcore.study.model import Method
from riskcore.tree.compiled import CompiledTree, evaluate
from riskcore.tree.diagram import Floats
from riskcore.tree.progress import progress
from riskcore.tree.solver import FULL_BUDGET, TooLargeError

# A difference smaller than this share of P has lost too many digits, and is evaluated directly.
_CANCELLED = 1e-4
# Values this close are equal but for rounding, and share a rank.
_TIE = 1e-9
_BLOCK_VALUES = 4_000_000
# Preparing a tree costs about this many solver steps for each event.
_WORK_FOR_EVENT = 60
# Under the full budget, all the gates together may take several times one tree's.
_PATIENT_GATES = 8


class Importance(NamedTuple):
    """After Fussell (1975), Birnbaum (1969) and, for the two worths, Vesely et al. (1983).

    The defaults are those of an event with no bearing on the top. One that the top cannot do
    without has a Fussell-Vesely of 1 and an infinite RRW. At P = 0, Fussell-Vesely is 0.
    """

    fussell_vesely: float = 0.0  # (P − P₀)/P
    birnbaum: float = 0.0  # P₁ − P₀
    raw: float = 1.0  # P₁/P, the risk achievement worth
    rrw: float = 1.0  # P/P₀, the risk reduction worth

    @classmethod
    def from_forced(cls, top: float, if_false: float, if_true: float) -> Self:
        share = (top - if_false) / top if top else 0.0
        return cls(share, if_true - if_false, _ratio(if_true, top), _ratio(top, if_false))


def from_slopes(top: float, probabilities: Floats, slopes: Floats, *, is_coherent: bool) -> Floats:
    """P is linear in each independent probability, so P₀ = P − p·slope and P₁ = P₀ + slope.

    One row for each event, in the order of `Importance`; NaN where subtraction would lose digits.
    """
    slopes = np.maximum(slopes, 0) if is_coherent else slopes
    removable = probabilities * slopes
    if_false, if_true = top - removable, top + (1 - probabilities) * slopes
    lost = np.minimum(if_false, if_true) <= _CANCELLED * top
    if_false[lost] = np.nan
    return np.array(
        [removable / (top or np.nan), slopes, if_true / (top or np.nan), top / if_false]
    ).T


def changed_cases(
    case: Floats, rows: Mapping[str, int], changes: Sequence[Mapping[str, float]]
) -> Iterator[Floats]:
    """One column for each set of changes, in blocks that bound the memory."""
    width = max(1, _BLOCK_VALUES // (len(case) + 1))
    for start in range(0, len(changes), width):
        block = changes[start : start + width]
        cases = case.repeat(len(block), axis=1)
        for column, changed in enumerate(block):
            for event in changed.keys() & rows.keys():
                cases[rows[event], column] = changed[event]
        yield cases


def basic_event_importance(tree: CompiledTree, case: Floats, top: float, method: Method) -> Floats:
    """One row for each of the tree's basic events, in the order of `Importance`."""
    if method == "exact":
        slopes = tree.birnbaum(case)[:, 0]
        found = from_slopes(top, case[:, 0], slopes, is_coherent=tree.is_coherent)
    else:
        found = np.full((len(case), len(Importance._fields)), np.nan)
    if rest := np.flatnonzero(np.isnan(found[:, -1])).tolist():
        events = list(tree.rows)
        blocks = changed_cases(case, tree.rows, [{events[row]: v} for row in rest for v in (0, 1)])
        forced = [p for cases in blocks for p in tree.top_probability(cases, method).tolist()]
        pairs = zip(forced[::2], forced[1::2], strict=True)
        found[rest] = [Importance.from_forced(top, *pair) for pair in pairs]
    return found


class GateImportance:
    """On demand: a gate that shares events with other branches needs the tree solved again."""

    def __init__(
        self, tree: CompiledTree, case: Floats, top: float, method: Method, limit: int
    ) -> None:
        self._tree, self._top, self._method, self._limit = tree, top, method, limit
        self._case, self._spent = case, 0
        self._known = {tree.top: Importance.from_forced(top, 0, 1)}
        if method == "exact":
            slopes = tree.module_slopes(case, limit)
            probabilities = tree.event_probabilities(case, method, limit)
            of_modules = np.array([probabilities[gate] for gate in slopes])
            quick = from_slopes(
                top, of_modules, np.array([*slopes.values()]), is_coherent=tree.is_coherent
            )
            self._known |= {
                gate: Importance(*row)
                for gate, row in zip(slopes, quick.tolist(), strict=True)
                if not math.isnan(row[-1])
            }

    def of(self, gates: Sequence[str]) -> dict[str, Importance]:
        waiting, tree = [gate for gate in gates if gate not in self._known], self._tree
        work = tree.diagram(as_cut_sets=self._method != "exact").work
        self._spent += len(waiting) * (work + _WORK_FOR_EVENT * len(tree.events))
        patience = _PATIENT_GATES if self._limit >= FULL_BUDGET else 1
        if waiting and self._spent > self._limit * patience:
            self._spent = 0
            raise TooLargeError(Problem("The gates' importance would take too long on this tree."))
        # Only rounding makes it seem to. An approximation truly can: absorbed cut sets come back.
        cannot_rise = tree.is_coherent and self._method == "exact"
        for number, gate in enumerate(waiting):
            progress("Weighing the gates", number / len(waiting))
            cut = tree.cut_at(gate, self._method)
            cases = np.vstack([self._case.repeat(2, axis=1), [0, 1]])
            if_false, if_true = evaluate(cut, cases, self._method)[0].tolist()
            found = Importance.from_forced(
                self._top, min(if_false, self._top) if cannot_rise else if_false, if_true
            )
            if self._method == "exact" and self._top and cut.loses_digits(found.fussell_vesely):
                found = found._replace(
                    fussell_vesely=tree.diagram().precise_fall(self._case[:, 0], cut, cases[:, 0]),
                    birnbaum=cut.slopes(cases[:, :1], np.array([1 + len(cases)], np.int32)).item(),
                )
            self._known[gate] = found
        return {gate: self._known[gate] for gate in gates}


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
