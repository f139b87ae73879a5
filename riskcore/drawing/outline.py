"""Which nodes a drawing shows: the study's graph unfolded into a tree."""

from collections import Counter, deque
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from riskcore.study.graph import bottom_up, events_by_id
from riskcore.study.model import Event, Study

# A tree opens folded to about this many nodes, and no drawing goes deeper than this.
OPENING_NODES, DEEPEST = 90, 40


@dataclass(eq=False)
class Node:
    event: Event
    parent: str | None
    is_repeated: bool
    is_muted: bool  # it does not apply, or lies under a gate that plays no part
    children: list["Node"] = field(default_factory=list)

    @property
    def is_folded(self) -> bool:
        """Its causes exist, but are hidden or drawn elsewhere."""
        return bool(self.event.inputs) and not self.children

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.children:
            yield from child.walk()


def unfold(study: Study, root: str, folded: Collection[str] = ()) -> Node:
    """A repeated event is drawn each time; a repeated gate's causes only where it is highest."""
    events = events_by_id(study)
    uses = Counter(cause for event in study.events for cause in event.inputs)
    top = Node(events[root], None, uses[root] > 1, events[root].applies == "no")
    opened: set[str] = set()
    pending = deque([(top, 0)])
    while pending:
        node, depth = pending.popleft()
        if node.event.id in folded or node.event.id in opened or depth == DEEPEST:
            continue
        opened.add(node.event.id)
        for cause in map(events.__getitem__, node.event.inputs):
            is_muted = node.is_muted or node.event.applies != "yes" or cause.applies == "no"
            node.children.append(Node(cause, node.event.id, uses[cause.id] > 1, is_muted))
            pending.append((node.children[-1], depth + 1))
    return top


def pruned(root: Node, chains: Sequence[Sequence[str]]) -> Node:
    """Only the nodes along these chains of ids."""
    steps = {step for chain in chains for step in pairwise(chain)}
    for node in root.walk():
        node.children = [
            child for child in node.children if (node.event.id, child.event.id) in steps
        ]
    return root


def sheets(study: Study, top: str, most_nodes: int) -> Iterator[tuple[Node, dict[str, int]]]:
    """The tree in parts that each fit a page, with the part in which each folded gate goes on."""
    events = events_by_id(study)
    sizes: dict[str, int] = {}
    cuts: set[str] = set()
    for event in bottom_up(events, top):
        below = {cause: 1 if cause in cuts else sizes[cause] for cause in event.inputs}
        size = 1 + sum(below.values())
        for cause in sorted(below, key=below.__getitem__, reverse=True):
            if size > most_nodes and below[cause] > 1:
                cuts.add(cause)
                size -= below[cause] - 1
        sizes[event.id] = size
    numbers, waiting = {top: 1}, deque([top])
    while waiting:
        root = unfold(study, waiting[0], cuts - {waiting.popleft()})
        opened = {node.event.id for node in root.walk() if node.children}
        onward = [n.event.id for n in root.walk() if n.is_folded and n.event.id not in opened]
        waiting.extend(gate for gate in dict.fromkeys(onward) if gate not in numbers)
        for gate in onward:
            numbers.setdefault(gate, len(numbers) + 1)
        # A gate with more causes than a page holds is drawn again for each pageful.
        for start in range(0, len(root.children) or 1, most_nodes):
            part = replace(root, children=root.children[start : start + most_nodes])
            yield part, {gate: numbers[gate] for gate in [root.event.id, *onward]}


def folded_to_fit(events: Mapping[str, Event], root: str, most: int = OPENING_NODES) -> set[str]:
    """The gates to fold so that about `most` nodes show, opening those nearest the root first."""
    shown, opened = 1, set[str]()
    pending = deque([root])
    while pending:
        gate = events[pending.popleft()]
        if gate.id not in opened and (gate.id == root or shown + len(gate.inputs) <= most):
            opened.add(gate.id)
            shown += len(gate.inputs)
            pending.extend(gate.inputs)
    return {event.id for event in events.values() if event.inputs and event.id not in opened}
