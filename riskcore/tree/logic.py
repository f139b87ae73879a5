"""A tree's Boolean structure, as arrays."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskcore.tree.kernels import LEAF
from riskcore.tree.kernels.arrays import Graph

Integers = NDArray[np.int32]


class Gate(NamedTuple):
    kind: int
    inputs: Sequence[int]


class Logic(NamedTuple):
    """A `Graph` in numpy's arrays, with the number of its basic events."""

    leaves: int
    kinds: Integers
    starts: Integers
    inputs: Integers
    wanted: Integers

    @classmethod
    def of(cls, leaves: int, graph: Graph) -> "Logic":
        return cls(leaves, *map(np.asarray, graph))

    @property
    def size(self) -> int:
        return len(self.kinds)

    def inputs_of(self, gate: int) -> list[int]:
        return list(self.inputs[self.starts[gate] : self.starts[gate + 1]].tolist())

    def asking(self, wanted: Sequence[int] | Integers) -> "Logic":
        return self._replace(wanted=np.array(wanted, np.int32))

    def with_gates(self, gates: Sequence[Gate]) -> "Logic":
        """They are numbered on from `size`."""
        kinds = np.array([gate.kind for gate in gates], np.int32)
        ends = self.starts[-1] + np.cumsum([len(gate.inputs) for gate in gates], dtype=np.int32)
        inputs = np.array([node for gate in gates for node in gate.inputs], np.int32)
        return self._replace(
            kinds=np.append(self.kinds, kinds),
            starts=np.append(self.starts, ends),
            inputs=np.append(self.inputs, inputs),
        )

    def cut_at(self, gate: int) -> "Logic":
        """With one more basic event, the last, which takes the gate's place wherever it is used."""
        leaf = 2 + self.leaves
        renamed = np.arange(self.size, dtype=np.int32)
        renamed[leaf:] += 1
        renamed[gate] = leaf
        kinds, starts = np.insert(self.kinds, leaf, LEAF), np.insert(self.starts, leaf, 0)
        return Logic(self.leaves + 1, kinds, starts, renamed[self.inputs], renamed[self.wanted])
