"""Building decision diagrams. Nothing here recurses, so depth is no limit.

Nodes are integers: FALSE, TRUE, then each node after its children. In a binary decision diagram
a node is a Boolean function. In a zero-suppressed one it is a family of sets, with FALSE the empty
family and TRUE the family that holds only the empty set. One builder holds both kinds.
"""

import sys
from collections.abc import Sequence
from typing import Literal

from riskcore.study.errors import Problem, StudyError

FALSE, TRUE = 0, 1
Operator = Literal["AND", "OR", "XOR"]
# About ten seconds and 1 GB. Past it, a refusal serves better than a frozen dashboard.
WORK_BUDGET = 4_000_000
_VISIT, _JOIN, _FILTER_AGAIN, _REMEMBER = range(4)


class TooLargeError(StudyError):
    """The solver's work budget ran out."""


class Builder:
    def __init__(self) -> None:
        self.variable = [sys.maxsize, sys.maxsize]
        self.low = [FALSE, TRUE]
        self.high = [FALSE, TRUE]
        self._unique: dict[tuple[int, int, int], int] = {}
        self._applied: dict[str, dict[tuple[int, int], int]] = {"AND": {}, "OR": {}, "XOR": {}}
        self._filtered: dict[tuple[int, int], int] = {}
        self._minimal = {FALSE: FALSE, TRUE: TRUE}
        self._work = 0

    def literal(self, variable: int) -> int:
        return self._node(variable, FALSE, TRUE)

    def negate(self, function: int) -> int:
        return self.apply("XOR", TRUE, function)

    def combine(self, operator: Operator, functions: Sequence[int]) -> int:
        result = TRUE if operator == "AND" else FALSE
        for function in self._deepest_first(functions):
            result = self.apply(operator, function, result)
        return result

    def at_least(self, votes: int, functions: Sequence[int]) -> int:
        reached = [TRUE] + [FALSE] * votes
        for function in self._deepest_first(functions):
            for count in range(votes, 0, -1):
                with_this = self.apply("AND", function, reached[count - 1])
                reached[count] = self.apply("OR", with_this, reached[count])
        return reached[votes]

    def apply(self, operator: Operator, first: int, second: int) -> int:
        variable, low, high, known = self.variable, self.low, self.high, self._applied[operator]
        results: list[int] = []
        pending = [(_VISIT, first, second)]
        while pending:
            step, left, right = pending.pop()
            if left > right:
                left, right = right, left
            split = min(variable[left], variable[right])
            if step == _JOIN:
                if_true, if_false = results.pop(), results.pop()
                self._spend()
                result = if_true if if_true == if_false else self._node(split, if_false, if_true)
                known[left, right] = result
                results.append(result)
            elif left == right:
                results.append(FALSE if operator == "XOR" else left)
            elif left == FALSE:
                results.append(FALSE if operator == "AND" else right)
            elif left == TRUE and operator != "XOR":
                results.append(right if operator == "AND" else TRUE)
            elif (left, right) in known:
                results.append(known[left, right])
            else:
                on_left, on_right = variable[left] == split, variable[right] == split
                pending.append((_JOIN, left, right))
                pending.extend(
                    (_VISIT, side[left] if on_left else left, side[right] if on_right else right)
                    for side in (high, low)
                )
        return results[0]

    def minimal_sets(self, function: int) -> int:
        """The family of the smallest sets of variables that, alone, make the function true."""
        minimal = self._minimal
        for node in self.reachable([function]):
            if node not in minimal:
                absent = minimal[self.low[node]]
                present = self._without_supersets(minimal[self.high[node]], absent)
                minimal[node] = self._family(self.variable[node], absent, present)
        return minimal[function]

    def reachable(self, roots: Sequence[int]) -> list[int]:
        """The inner nodes below the roots, children first."""
        seen = {FALSE, TRUE}
        pending = list(roots)
        while pending:
            if (node := pending.pop()) not in seen:
                seen.add(node)
                pending += (self.low[node], self.high[node])
        self._spend(len(seen) // 8)
        return sorted(seen)[2:]

    def _without_supersets(self, family: int, smaller: int) -> int:
        """The sets of `family` that contain no set of `smaller`, itself a minimal family."""
        variable, low, high, known = self.variable, self.low, self.high, self._filtered
        results: list[int] = []
        pending = [(_VISIT, family, smaller)]
        while pending:
            step, sets, filters = pending.pop()
            if step == _JOIN:
                present, absent = results.pop(), results.pop()
                results.append(self._family(variable[sets], absent, present))
            elif step == _REMEMBER:
                self._spend()
                known[sets, filters] = results[-1]
            elif step == _FILTER_AGAIN:
                pending.append((_VISIT, results.pop(), filters))
            elif filters == FALSE:
                results.append(sets)
            elif sets in (FALSE, filters) or filters == TRUE:
                results.append(FALSE)
            elif (sets, filters) in known:
                results.append(known[sets, filters])
            else:
                pending.append((_REMEMBER, sets, filters))
                if variable[filters] < variable[sets]:
                    pending.append((_VISIT, sets, low[filters]))
                    continue
                pending.append((_JOIN, sets, filters))
                if variable[filters] == variable[sets]:
                    pending.append((_FILTER_AGAIN, sets, low[filters]))
                    pending += (
                        (_VISIT, high[sets], high[filters]),
                        (_VISIT, low[sets], low[filters]),
                    )
                else:
                    pending += ((_VISIT, high[sets], filters), (_VISIT, low[sets], filters))
        return results[0]

    def _deepest_first(self, functions: Sequence[int]) -> list[int]:
        # Adding each input above the result so far keeps a wide gate linear, not quadratic.
        return sorted(functions, key=self.variable.__getitem__, reverse=True)

    def _family(self, variable: int, absent: int, present: int) -> int:
        return absent if present == FALSE else self._node(variable, absent, present)

    def _node(self, variable: int, low: int, high: int) -> int:
        node = self._unique.setdefault((variable, low, high), len(self.variable))
        if node == len(self.variable):
            self.variable.append(variable)
            self.low.append(low)
            self.high.append(high)
        return node

    def _spend(self, steps: int = 1) -> None:
        self._work += steps
        if self._work > WORK_BUDGET:
            message = "This tree is too large or too interlinked for the solver's work budget."
            raise TooLargeError(
                Problem(message, "Analyse its branches as top events of their own.")
            )
