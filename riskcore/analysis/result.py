"""The results for one top event. Pages and the command line show these, and compute nothing."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from functools import cached_property

import numpy as np

from riskcore.analysis import sources
from riskcore.analysis.dependencies import DEPENDENCY, Expansion
from riskcore.analysis.missing import gaps
from riskcore.analysis.period import Period
from riskcore.analysis.quantified_tree import QuantifiedTree
from riskcore.study.edits import find_event
from riskcore.study.errors import refuse
from riskcore.study.graph import bottom_up, categories, top_events
from riskcore.study.model import Event, Expert, Method, Study
from riskcore.study.record import many_objects
from riskcore.study.validation import checked
from riskcore.tree import cut_sets, importance, paths
from riskcore.tree.diagram import Diagram
from riskcore.tree.importance import Importance
from riskcore.tree.solver import FULL_BUDGET, QUICK_BUDGET, TooLargeError

_LARGE_EVENTS, _LARGE_WORK = 400, 100_000
SMALLEST = 1e-307


@dataclass(frozen=True)
class CutSet:
    events: tuple[str, ...]
    probability: float
    importance: float  # its probability over the top event's
    # Of the sum over all cut sets. They overlap, so importances do not add up to 1; these do.
    cumulative_share: float


class Analysis:
    """Each figure is computed on first use, so the top probability waits for none of them."""

    @many_objects()
    def __init__(self, study: Study, top: str | None = None, *, is_patient: bool = True) -> None:
        """Unless `is_patient`, the figures beyond the top event get only a second or two each."""
        self.limit = FULL_BUDGET if is_patient else QUICK_BUDGET
        self.study = checked(study)
        top = find_event(study, top).id if top else next(iter(top_events(study)), "")
        if not top:
            refuse(gaps(study, top))
        self.method = study.settings.method
        self.quantified = network = QuantifiedTree(Expansion(study), top)
        if np.isnan(network.case).any():  # naming the gaps is slow, so only when there are some
            refuse(gaps(study, top))
        self.events, self.tree, self.sourced, self.case = (
            network.events,
            network.tree,
            network.sourced,
            network.case,
        )
        self.top = self.events[top]
        try:
            self.probability = self.probability_by(self.method)
        except TooLargeError as error:
            low, high = self.tree.bounds(self.case)
            found = (
                f" Sure bounds, not an estimate: it lies between {_outward(low, ROUND_FLOOR)} and "
                f"{_outward(high, ROUND_CEILING)}." * (high - low < 0.999)
            )
            raise TooLargeError(
                *(replace(p, message=p.message + found) for p in error.problems)
            ) from None

    @property
    def is_large(self) -> bool:
        """Whether the figures beyond the top event and the ranking should wait to be asked for."""
        work = self.tree.diagram(as_cut_sets=self.method != "exact").work
        return len(self.tree.events) > _LARGE_EVENTS or work > _LARGE_WORK

    def probability_by(self, method: Method) -> float:
        return float(self.tree.top_probability(self.case, method)[0])

    def probabilities_with(self, changes: Sequence[Mapping[str, float]]) -> list[float]:
        """The top's probability under each set of changed event probabilities, in one pass."""
        blocks = self.quantified.changed(changes)
        return [
            p for cases in blocks for p in self.tree.top_probability(cases, self.method).tolist()
        ]

    def shares_without(self, groups: Sequence[Collection[str]]) -> list[float]:
        """The share of the top's probability that goes with each group of basic events."""
        changes = [dict.fromkeys(group, 0.0) for group in groups]
        if not self.probability:
            return [0.0] * len(changes)
        shares = [1 - without / self.probability for without in self.probabilities_with(changes)]
        if self.method != "exact":
            return shares
        diagram = self.tree.diagram()
        return [
            diagram.precise_fall(
                self.case[:, 0], diagram, next(self.quantified.changed([own]))[:, 0]
            )
            if diagram.loses_digits(share)
            else share
            for share, own in zip(shares, changes, strict=True)
        ]

    def is_needed(self, event: str) -> bool:
        """Whether the top could not happen without this basic event or gate."""
        found = self.basic_importance.get(event) or self._gates.of([event])[event]
        return math.isinf(found.rrw)

    @cached_property
    def is_too_small(self) -> bool:
        """Whether the top can happen, but with a probability that no float holds."""
        return self.probability < SMALLEST and self.tree.is_possible(self.case)

    @cached_property
    def rated_events(self) -> list[str]:
        """The basic events whose probability rests on the panel's judgement."""
        given = self.quantified.given
        return [e for e in self.events if e in given and given[e].source == sources.PANEL]

    @cached_property
    def raters(self) -> list[Expert]:
        """The experts whose ratings of those events count."""
        active = {expert for event in self.rated_events for expert in self.study.ratings[event]}
        return [expert for expert in self.study.experts if expert.id in active]

    @cached_property
    def period(self) -> Period:
        return Period.of(self.study, self.quantified.given)

    @cached_property
    def gates(self) -> list[str]:
        """The study's own gates that count, in its order."""
        in_play = set(self.tree.gates)
        return [event for event in self.events if event in in_play]

    @cached_property
    def adjustable(self) -> list[str]:
        """The study's own basic events, by rank: not the variables that dependencies add."""
        return [event for event in self.ranks if self.sourced[event].source != DEPENDENCY]

    @cached_property
    def members(self) -> list[Event]:
        """The top and all below it, in the study's order, whether they apply or not."""
        below = {event.id for event in bottom_up(self.events, self.top.id)}
        return [e for e in self.events.values() if e.id in below or e.id in self.tree.rows]

    @cached_property
    def probabilities(self) -> dict[str, float]:
        """Of gates and basic events. What lies under a gate that does not apply is left out."""
        found = self.quantified.probabilities(self.method, self.limit)
        return {event: value for event, value in found.items() if event in self.events}

    @cached_property
    def basic_importance(self) -> dict[str, Importance]:
        """Of the basic events that apply, in the study's order."""
        found = importance.basic_event_importance(
            self.tree, self.case, self.probability, self.method
        )
        with many_objects():
            rows, measures = self.tree.rows, list(map(Importance, *found.T.tolist()))
            return {event: measures[rows[event]] for event in self.events if event in rows}

    @cached_property
    def _gates(self) -> importance.GateImportance:
        return importance.GateImportance(
            self.tree, self.case, self.probability, self.method, self.limit
        )

    @cached_property
    def gate_importance(self) -> dict[str, Importance]:
        return self._gates.of(self.gates)

    @cached_property
    def basic_shares(self) -> dict[str, float]:
        """Fussell-Vesely importance of basic events."""
        return {event: found.fussell_vesely for event, found in self.basic_importance.items()}

    @cached_property
    def shares(self) -> dict[str, float]:
        """Fussell-Vesely importance of basic events and gates."""
        gates = {gate: found.fussell_vesely for gate, found in self.gate_importance.items()}
        return self.basic_shares | gates

    @cached_property
    def ranks(self) -> dict[str, int]:
        """Basic events by Fussell-Vesely importance, best first."""
        return importance.ranks(self.basic_shares)

    @cached_property
    def category_shares(self) -> dict[str, float]:
        """Fussell-Vesely importance with all of a category's basic events false, largest first."""
        present = {event.category for event in self.members if not event.gate}
        names = [name for name in categories(self.study) if name in present]
        groups: dict[str, list[str]] = {name: [] for name in names}
        for event in self.quantified.rows:
            groups.get(self.events[event].category, []).append(event)
        shares = dict(zip(names, self.shares_without(list(groups.values())), strict=True))
        return {name: shares[name] for name in importance.ranks(shares)}

    @property
    def _families(self) -> Diagram:
        return self.tree.diagram(as_cut_sets=True, limit=self.limit)

    @cached_property
    def cut_sets_by_order(self) -> dict[int, int]:
        return cut_sets.count_by_order(self._families)

    @property
    def cut_set_count(self) -> int:
        return sum(self.cut_sets_by_order.values())

    def leading_cut_sets(self, limit: int) -> list[CutSet]:
        names = {row: event for event, row in self.tree.rows.items()}
        position = {event: index for index, event in enumerate(self.events)}
        total, running, found = float(cut_sets.rare_event(self._families, self.case)[0, 0]), 0.0, []
        for probability, rows in cut_sets.leading(self._families, self.case[:, 0], limit):
            running += probability
            found.append(
                CutSet(
                    events=tuple(sorted((names[row] for row in rows), key=position.__getitem__)),
                    probability=probability,
                    importance=probability / self.probability if self.probability else 0.0,
                    cumulative_share=min(1.0, running / total) if total else 0.0,
                )
            )
        return found

    def critical_paths(self, depth: int = paths.DEFAULT_DEPTH) -> list[paths.CriticalPath]:
        def shares(events: list[str]) -> dict[str, float]:
            found = self._gates.of([event for event in events if self.events[event].gate])
            return {e: (found.get(e) or self.basic_importance[e]).fussell_vesely for e in events}

        return paths.critical_paths(self.events, self.top.id, shares, depth)


def known_probabilities(study: Study, top: str) -> dict[str, float]:
    """Probabilities for the finished parts of a tree that may be unfinished."""
    values = QuantifiedTree(Expansion(study), top).probabilities(
        study.settings.method, QUICK_BUDGET
    )
    return {
        event: value
        for event, value in values.items()
        if not math.isnan(value) and ";" not in event
    }


def _outward(value: float, direction: str) -> str:
    return f"{float(Context(3, direction).create_decimal_from_float(value)):g}"
