"""Critical paths: the chains of gates that carry most of the top event's probability."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from riskcore.study.model import Event
from riskcore.tree.importance import ranks

DEFAULT_DEPTH = 2


@dataclass(frozen=True)
class CriticalPath:
    gates: tuple[str, ...]  # from the top down
    start: str
    importance: float  # Fussell-Vesely, of the gate that started the path
    leading_events: tuple[str, ...]  # more than one where they tie

    def chains(self, events: Mapping[str, Event]) -> list[tuple[str, ...]]:
        """What to highlight: the gates, and the step from one of them to each leading event."""
        steps = [(g, e) for g in self.gates for e in self.leading_events if e in events[g].inputs]
        return [self.gates, *steps]


def critical_paths(
    events: Mapping[str, Event],
    top: str,
    importance: Callable[[list[str]], dict[str, float]],
    depth: int,
) -> list[CriticalPath]:
    """One path for each gate `depth` levels below the top, or where a branch ends sooner."""

    def ranked_inputs(*gates: str, are_gates: bool) -> dict[str, int]:
        causes = [events[cause] for gate in gates for cause in events[gate].inputs]
        live = [e.id for e in causes if bool(e.gate) == are_gates and e.applies == "yes"]
        return ranks(importance(live)) if len(live) > 1 else dict.fromkeys(live, 1)

    if not events[top].gate or events[top].applies != "yes":
        return []
    routes = {top: [top]}
    for _ in range(depth):
        deeper: dict[str, list[str]] = {}
        for gate, route in routes.items():
            onward = {g: [*route, g] for g in ranked_inputs(gate, are_gates=True)} or {gate: route}
            for end, longer in onward.items():
                # A repeated gate starts one path, by way of its most important branch.
                deeper.setdefault(end, longer)
        routes = deeper
    paths = []
    starts = importance(list(routes))
    for start in ranks(starts):
        route = routes[start]
        while below := ranked_inputs(route[-1], are_gates=True):
            route.append(next(iter(below)))
        leaders = [e for e, rank in ranked_inputs(*route, are_gates=False).items() if rank == 1]
        paths.append(CriticalPath(tuple(route), start, starts[start], tuple(leaders)))
    return paths
