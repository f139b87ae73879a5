"""A tree's Boolean structure, as arrays."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskcore.tree.kernels import LEAF

Integers = NDArray[np.int32]


class Logic(NamedTuple):
    """Node 0 is false, 1 is true, then come the basic events, then each gate after its inputs.

    Node n's inputs are `inputs[starts[n]:starts[n + 1]]`. NOT is XOR with true. Once simplified,
    no other gate has a constant as an input. `wanted` are the nodes whose values are asked for.
    """

    leaves: int
    kinds: Integers
    starts: Integers
    inputs: Integers
    wanted: Integers

    @property
    def size(self) -> int:
        return len(self.kinds)

    def inputs_of(self, gate: int) -> list[int]:
        return list(self.inputs[self.starts[gate] : self.starts[gate + 1]].tolist())

    def asking(self, wanted: Sequence[int] | Integers) -> "Logic":
        return self._replace(wanted=np.array(wanted, np.int32))

    def with_gates(self, gates: Sequence[tuple[int, Sequence[int]]]) -> "Logic":
        """Each is a kind and its inputs. They are numbered on from `size`."""
        ends = self.starts[-1] + np.cumsum([len(inputs) for _, inputs in gates])
        kinds, starts, inputs = (
            np.concatenate([old, np.array(new, np.int32)])
            for old, new in (
                (self.kinds, [kind for kind, _ in gates]),
                (self.starts, ends),
                (self.inputs, [node for _, inputs in gates for node in inputs]),
            )
        )
        return Logic(self.leaves, kinds, starts, inputs, self.wanted)

    def cut_at(self, gate: int) -> "Logic":
        """With one more basic event, the last, which takes the gate's place wherever it is used."""
        leaf = 2 + self.leaves
        renamed = np.arange(self.size, dtype=np.int32)
        renamed[leaf:] += 1
        renamed[gate] = leaf
        kinds, starts = np.insert(self.kinds, leaf, LEAF), np.insert(self.starts, leaf, 0)
        return Logic(self.leaves + 1, kinds, starts, renamed[self.inputs], renamed[self.wanted])
