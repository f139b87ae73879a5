"""From a study's events to all that their diagrams depend on."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import accumulate, chain, compress

import numpy as np

from riskcore.study.model import Event
from riskcore.tree import engine
from riskcore.tree.kernels import ALWAYS, AND, LEAF, NEVER, NOT, OR, XOR, walks
from riskcore.tree.kernels.arrays import Graph
from riskcore.tree.logic import Integers, Logic

_KINDS = {None: LEAF, "AND": AND, "OR": OR, "XOR": XOR, "NOT": NOT, "VOTE": LEAF}
_FIXED = {"no": NEVER, "always": ALWAYS}


@dataclass(frozen=True)
class Structure:
    """Names and probabilities are left out, so that changing them compiles nothing."""

    top: str
    events: tuple[str, ...]  # the ids, each after its inputs
    fingerprint: tuple[bytes, ...]  # the arrays below, which cannot be hashed themselves
    logic: Logic = field(compare=False)
    nodes: Integers = field(compare=False)  # each event's

    def basic_events(self) -> Iterator[str]:
        is_basic = (self.nodes >= 2) & (self.nodes < 2 + self.logic.leaves)
        return compress(self.events, is_basic.tolist())


def structure_of(events: Mapping[str, Event], top: str, *others: str) -> Structure:
    """Nothing below a gate that does not apply, or always does, is taken in. A gate that still
    lacks inputs becomes a basic event, whose probability is unknown."""
    ids, size = list(events), len(events)
    place = dict(zip(ids, range(size), strict=True)).__getitem__
    fields = list(map(vars, events.values()))  # much quicker than a record's attributes
    kinds = [
        (_KINDS[f["gate"]] or -(f["votes"] or 0)) if f["applies"] == "yes" else _FIXED[f["applies"]]
        for f in fields
    ]
    causes = [f["inputs"] if f["applies"] == "yes" else () for f in fields]
    starts = np.fromiter(accumulate(map(len, causes), initial=0), np.int32, size + 1)
    inputs = np.fromiter(map(place, chain.from_iterable(causes)), np.int32, starts[-1])
    roots = np.fromiter(map(place, (top, *others)), np.int32)
    graph = Graph(np.array(kinds, np.int32), starts, inputs, roots)
    found = engine.call_on_graph(size, walks.gather, graph)
    logic, nodes = Logic.of(found.leaves, found.graph), np.asarray(found.nodes, np.int32)
    fingerprint = tuple([array.tobytes() for array in (*logic[1:], nodes)])
    ordered = tuple([ids[index] for index in np.asarray(found.events).tolist()])
    return Structure(top, ordered, fingerprint, logic, nodes)
