"""What kernels work on: numpy's arrays once compiled, and before that lists and memoryviews."""

from collections.abc import Iterator
from typing import NamedTuple, Protocol, TypeVar, overload

Item = TypeVar("Item")


class Array(Protocol[Item]):
    """What all three can do, and so all that a kernel may do."""

    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[Item]: ...
    def __setitem__(self, index: int, item: Item, /) -> None: ...
    @overload
    def __getitem__(self, index: int, /) -> Item: ...
    @overload
    def __getitem__(self, index: slice, /) -> "Array[Item]": ...


# Numba's cache refers to these three by name. If you move or rename one, delete its .nbi files.
class Graph(NamedTuple):
    """Node 0 is false, 1 is true, then come the basic events, then each gate after its inputs.

    NOT is XOR with true. Once simplified, no other gate has a constant as an input.
    """

    kinds: Array[int]
    starts: Array[int]
    inputs: Array[int]  # node n's are `inputs[starts[n]:starts[n + 1]]`
    wanted: Array[int]  # the nodes whose values are asked for


class Program(NamedTuple):
    variables: Array[int]  # the nodes that they stand for, first in the order first
    steps: Array[int]  # for `diagrams.run`
    kept: Array[int]  # the modules and the wanted gates
    registers: Array[int]  # where the result of each of those is


class Plan(NamedTuple):
    steps: Array[int]  # from `values.allocate`
    roots: Array[int]
    places: int


def integers(size: int) -> Array[int]:
    return [0] * size


def floats(size: int) -> Array[float]:
    return [0.0] * size
