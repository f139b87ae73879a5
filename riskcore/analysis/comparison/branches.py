"""Causes and gates that were added, removed or moved."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from riskcore.analysis.comparison.pair import Pair
from riskcore.analysis.comparison.parts import (
    ROOT,
    TOP,
    Change,
    Key,
    together,
)
from riskcore.analysis.comparison.words import quoted, verb, written_out
from riskcore.content.wording import Yearly, counted, listed

_OF_A_SOURCE = ("figure", "rating", "data", "covariates", "overloads")


def branches(pair: Pair) -> list[Change]:
    """Taking a cause from one place and putting it in another is one change, also where a
    gate comes or goes between the two. So is a gate's table, with the causes that it lists."""
    import networkx as nx  # slow to import

    found = sorted(_single_branches(pair), key=lambda c: all(k in pair.was for k in c.parts))
    ties: nx.Graph[object] = nx.Graph()
    ties.add_nodes_from(range(len(found)))
    gains, losses = defaultdict[str, list[int]](list), defaultdict[str, list[int]](list)
    for number, change in enumerate(found):
        for key in change.parts:
            if key == TOP:
                ties.add_edges_from((number, ("top", p[TOP])) for p in (pair.was, pair.now))
            elif key[0] == "gate_tables" or (key[0] == "input" and _has_new_table(pair, key[1])):
                ties.add_edge(number, ("table", key[1]))
            if key[0] == "input":
                if key[1] == ROOT and TOP in pair.changed:
                    ties.add_edge(number, ("top", key[2]))
                for event in _reached(pair, key):
                    (gains if key in pair.now else losses)[event].append(number)
    for event in gains.keys() & losses.keys():
        ties.add_edges_from((number, event) for number in gains[event] + losses[event])
    groups = [sorted(n for n in own if isinstance(n, int)) for own in nx.connected_components(ties)]
    return [_moved(pair, [found[n] for n in group]) for group in sorted(groups)]


def _single_branches(pair: Pair) -> Iterator[Change]:
    if TOP in pair.changed and pair.was[TOP] and pair.now[TOP]:
        what = f"The top event is now {pair.name(pair.now[TOP])}"
        yield Change("top event", what, (f"It was {pair.name(pair.was[TOP])}",), (TOP,))
    for gate in (ROOT, *pair.lasting):
        inputs = pair.changed_parts(gate, "input")
        if gate and bool(pair.before[gate].gate) != bool(pair.after[gate].gate):
            keys = pair.changed_parts(gate, "gate", "input", "links", "gate_tables", *_OF_A_SOURCE)
            how = "is now" if pair.after[gate].gate else "is no longer"
            causes = listed((pair.name(key[2]) for key in inputs), 12)
            details = (f"Causes: {causes}",) if causes else ()
            yield Change("branch", f"{pair.name(gate)} {how} broken down", details, keys, (gate,))
            continue
        for key in inputs:
            if gate or key[2] not in pair.before or key[2] not in pair.after:
                yield _input(pair, key)
        if gate and (keys := pair.changed_parts(gate, "gate_tables")):
            how = verb(pair.was.get(keys[0]), pair.now.get(keys[0]))
            what = f"{pair.name(gate)}: probability table {how}"
            yield Change("dependency", what, (), keys, (gate,))


def _input(pair: Pair, key: Key) -> Change:
    _, gate, cause = key
    is_added = key in pair.now
    place = f" {'under' if is_added else 'from'} {pair.name(gate)}" if gate else ""
    what = f"{pair.name(cause)} {'added' if is_added else 'removed'}{place}"
    below = listed(map(pair.name, _below(pair, key)[1:]), 12)
    details: tuple[str, ...] = (f"Under it: {below}",) if below else ()
    if is_added and cause not in pair.before:
        event = pair.after[cause]
        if event.frequency is not None:
            details += (f"Its frequency is {written_out(Yearly(event.frequency))}",)
        elif event.probability is not None:
            details += (f"Its probability is {written_out(event.probability)}",)
        elif given := list(pair.new.ratings.get(cause, {}).values()):
            words = (
                f"{quoted(word.label or word.term)} ({counted(given.count(word.term), 'expert')})"
                for word in pair.new.scale
                if word.term in given
            )
            details += (f"It is rated {listed(words, len(given))}",)
    return Change("branch", what, details, (key,), (gate,) if gate else ())


def _moved(pair: Pair, changes: list[Change]) -> Change:
    keys = [key for change in changes for key in change.parts]
    if TOP in keys:
        return replace(together(sorted(changes, key=lambda c: TOP not in c.parts)), events=())
    if len(changes) == 1 or any(key[0] != "input" for key in keys):
        return together(changes)
    if len(keys) == 2 and keys[0][2] == keys[1][2]:
        (_, to, cause), (_, away, _) = keys
        what = f"{pair.name(cause)} moved to {pair.name(to)}"
        return replace(
            together(changes, what), details=(f"{pair.name(cause)} was under {pair.name(away)}",)
        )
    return together(changes, f"Causes rearranged under {pair.name(keys[0][1] or keys[0][2])}")


def _has_new_table(pair: Pair, gate: str) -> bool:
    return ("gate_tables", gate) in pair.changed


def _below(pair: Pair, key: Key) -> list[str]:
    """The events that come or go with an input, and the lasting ones at which they end."""
    events, other = (pair.after, pair.before) if key in pair.now else (pair.before, pair.after)
    found, seen = [key[2]], {key[2]}
    for event in found:
        fresh = [] if event in other else [c for c in events[event].inputs if c not in seen]
        found += fresh
        seen.update(fresh)
    return found


def _reached(pair: Pair, key: Key) -> list[str]:
    return [e for e in _below(pair, key) if e in pair.before and e in pair.after]
