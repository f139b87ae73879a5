"""Simplifying a tree's structure, and splitting it into independent modules."""

from typing import NamedTuple

from riskcore.tree.kernels import AND, FALSE, LEAF, MIX_A, OR, TRUE, XOR
from riskcore.tree.kernels.arrays import Array, Graph, floats, integers

# A module with more variables than this gets a job of its own. Light ones share a job up to the
# second number, so that its tables fit the processor's cache.
_HEAVY, _MOST_TOGETHER = 150, 3000


class Survey(NamedTuple):
    uses: Array[int]  # how often each node is an input, or 1 for a top
    is_variable: Array[int]  # basic events and modules


class Visits(NamedTuple):
    entered: Array[int]
    left: Array[int]
    latest: Array[int]  # when the node was last met


class Jobs(NamedTuple):
    weight: Array[float]  # the variables below each node, counted each time they appear
    roots: Array[int]  # the gates to solve
    ends: Array[int]  # where in `roots` each job ends


class Prepared(NamedTuple):
    graph: Graph
    survey: Survey
    jobs: Jobs


def prepare(graph: Graph, may_regroup: bool) -> Prepared:
    """Simplify, and regroup to make more modules. Every wanted node keeps its Boolean function."""
    graph = _rewritten(graph, integers(len(graph.kinds)))
    survey = _survey(graph)
    if may_regroup:
        if len(graph.wanted) == 1:
            graph = _rewritten(graph, _mergeable(graph, survey))
            survey = _survey(graph)
        graph = _grouped(graph, survey.uses, _families(graph, survey))
        graph = _rewritten(graph, integers(len(graph.kinds)))
        survey = _survey(graph)
    return Prepared(graph, survey, _jobs(graph, survey))


def _survey(graph: Graph) -> Survey:
    """A gate is a module, and shares nothing below it with the rest, if a walk meets all of that
    only between entering and leaving the gate (Dutuit and Rauzy 1996).

    Gates over or under a NOT are left out: 1 − P would lose a module's digits, and a module that
    is true with no failure would break the cut sets.
    """
    kinds, starts, inputs, wanted = graph
    size, depth = len(kinds), 0
    uses, is_variable = integers(size), integers(size)
    pending = integers(2 * size + len(inputs))
    for node in wanted:
        is_variable[node] = 1  # for now, whether it is wanted
    for node in range(size - 1, -1, -1):
        if is_variable[node] and not uses[node]:
            uses[node], pending[depth] = 1, node
            depth += 1
        for edge in range(starts[node], starts[node + 1] if uses[node] else 0):
            uses[inputs[edge]] += 1
    entered, left, latest = _visits(graph, pending, depth)
    earliest = integers(size)
    for node in range(size):
        first, final = 0 if kinds[node] == XOR else 2**30, 0  # and so for each gate above
        for edge in range(starts[node], starts[node + 1]):
            first, final = min(first, earliest[inputs[edge]]), max(final, latest[inputs[edge]])
        is_module = first > entered[node] and final < left[node]
        is_variable[node] = kinds[node] == LEAF or is_module
        earliest[node], latest[node] = min(first, entered[node]), max(final, latest[node])
    is_negated = integers(size)
    for node in range(size - 1, 1, -1):
        if uses[node] and (is_negated[node] or kinds[node] == XOR):
            for edge in range(starts[node], starts[node + 1]):
                is_negated[inputs[edge]], is_variable[inputs[edge]] = 1, kinds[inputs[edge]] == LEAF
    return Survey(uses, is_variable)


def _visits(graph: Graph, pending: Array[int], depth: int) -> Visits:
    """Time a depth-first walk from the pending nodes. Each is entered once; ~node leaves it."""
    kinds, starts, inputs, _ = graph
    entered, left, latest = integers(len(kinds)), integers(len(kinds)), integers(len(kinds))
    clock = 0
    while depth:
        depth -= 1
        node = pending[depth]
        clock += 1
        if node < 0:
            left[~node] = latest[~node] = clock
            continue
        latest[node] = clock
        if not entered[node]:
            entered[node] = clock
            if kinds[node] != LEAF:
                pending[depth] = ~node
                depth += 1
                for edge in range(starts[node], starts[node + 1]):
                    pending[depth] = inputs[edge]
                    depth += 1
    return Visits(entered, left, latest)


def _mergeable(graph: Graph, survey: Survey) -> Array[int]:
    """Gates that only a gate of their own kind uses, and gates that nothing uses.

    A module stays whole: merged, its events would be scattered among its neighbours'.
    """
    (kinds, starts, inputs, _), (uses, is_variable) = graph, survey
    is_left_out = integers(len(kinds))
    for gate in range(len(kinds)):
        if not uses[gate]:
            is_left_out[gate] = kinds[gate] != LEAF
        elif AND <= kinds[gate] <= OR:
            for edge in range(starts[gate], starts[gate + 1]):
                node = inputs[edge]
                is_left_out[node] = (
                    uses[node] == 1 and kinds[node] == kinds[gate] and not is_variable[node]
                )
    return is_left_out


def _trimmed(graph: Graph, size: int, renamed: Array[int]) -> Graph:
    """The first `size` nodes of a new graph, which wants the old one's nodes as `renamed`."""
    kinds, starts, inputs, old_wanted = graph
    wanted = integers(len(old_wanted))
    for index in range(len(wanted)):
        wanted[index] = renamed[old_wanted[index]]
    return Graph(kinds[:size], starts[: size + 1], inputs[: starts[size]], wanted)


def _rewritten(graph: Graph, is_left_out: Array[int]) -> Graph:
    """With each gate that is a constant, one of its inputs or an equal gate replaced by that.

    A gate that is left out hands its inputs to its user. Any other has the same function as its
    `renamed` node, and every new gate has at least two inputs.
    """
    kinds, starts, inputs, _ = graph
    room, size, entries = len(kinds), 0, 2
    new_kinds, new_starts, new_inputs = integers(room), integers(room + 1), integers(len(inputs))
    renamed, listed_by, pending = integers(room), integers(room), integers(len(inputs) + 1)
    while entries < 2 * room:
        entries *= 2
    table = integers(entries)
    for gate in range(len(kinds)):
        kind = kinds[gate]
        if kind == LEAF:
            renamed[gate] = size
            size += 1
        if kind == LEAF or is_left_out[gate]:
            continue
        start = end = new_starts[size]
        votes, trues, falses, has_repeat, mixed = -kind, 0, 0, False, 0
        pending[0], depth = gate, 1
        while depth:
            depth -= 1
            node = pending[depth]
            if node == gate or is_left_out[node]:
                for edge in range(starts[node + 1] - 1, starts[node] - 1, -1):
                    pending[depth] = inputs[edge]
                    depth += 1
            elif renamed[node] <= TRUE:
                trues, falses = trues + renamed[node], falses + 1 - renamed[node]
            elif listed_by[renamed[node]] != gate or not AND <= kind <= OR:
                node = renamed[node]
                has_repeat = has_repeat or listed_by[node] == gate
                new_inputs[end], listed_by[node] = node, gate
                mixed += node * (node + 40503) * MIX_A  # the same in any order
                end += 1
        count, same = end - start, -1
        if kind == XOR:
            if count == 0 or has_repeat:
                same = trues % 2
            elif trues:
                new_inputs[end], listed_by[TRUE] = TRUE, gate
                count += 1
        else:
            votes = count + falses if kind == AND else (1 if kind == OR else votes) - trues
            if not 0 < votes <= count:
                same = FALSE if votes > 0 else TRUE
            kind = OR if votes == 1 else AND if votes == count else -votes
        if same < 0 and count == 1:
            same = new_inputs[start]
        # A gate that lists an input twice is left unshared.
        entry = ((mixed + kind * MIX_A) >> 32) & (entries - 1)
        while same < 0 and not has_repeat and table[entry]:
            other = table[entry]
            if new_kinds[other] == kind and new_starts[other + 1] - new_starts[other] == count:
                same = other
                for edge in range(new_starts[other], new_starts[other + 1]):
                    if listed_by[new_inputs[edge]] != gate:
                        same = -1
            entry = (entry + 1) & (entries - 1)
        if same < 0:
            if not has_repeat:
                table[entry] = size
            same, new_kinds[size], new_starts[size + 1] = size, kind, start + count
            size += 1
        renamed[gate] = same
    return _trimmed(Graph(new_kinds, new_starts, new_inputs, graph.wanted), size, renamed)


def _families(graph: Graph, survey: Survey) -> Array[int]:
    """One number for variables that feed the same gates, all AND or all OR.

    By partition refinement: all start as family 0, and each gate splits its inputs off their
    families. So a family's members always agree on every gate so far.
    """
    (kinds, starts, inputs, _), (uses, is_variable) = graph, survey
    family, most, made = integers(len(kinds)), len(inputs) + 1, 0
    split_by, split_into, kind_of = integers(most), integers(most), integers(most)
    for gate in range(len(kinds)):
        kind = kinds[gate]
        for edge in range(starts[gate], starts[gate + 1] if uses[gate] else 0):
            node = inputs[edge]
            old = family[node]
            may_stay = is_variable[node] and AND <= kind <= OR and (not old or kind_of[old] == kind)
            if may_stay and split_by[old] == gate:
                family[node] = split_into[old]
            else:
                made += 1
                family[node], kind_of[made] = made, kind
                if may_stay:
                    split_by[old], split_into[old] = gate, made
    return family


def _grouped(graph: Graph, uses: Array[int], family: Array[int]) -> Graph:
    """With each family under a gate of its own: a module, as nothing else uses its members."""
    kinds, starts, inputs, _ = graph
    room, size, end = 2 * len(kinds), 0, 0
    new_kinds, new_starts = integers(room), integers(room + 1)
    new_inputs, renamed = integers(len(inputs) + room), integers(len(kinds))
    eldest, gate_of = integers(len(inputs) + 1), integers(len(inputs) + 1)
    sibling = integers(len(kinds))
    for node in range(len(kinds) - 1, 1, -1):
        if family[node]:
            sibling[node], eldest[family[node]] = eldest[family[node]], node
    for gate in range(len(kinds)):
        if kinds[gate] != LEAF and not uses[gate]:
            continue
        for edge in range(starts[gate], starts[gate + 1]):
            group = family[inputs[edge]]
            if sibling[eldest[group]] and not gate_of[group]:
                member = eldest[group]
                while member:
                    new_inputs[end] = renamed[member]
                    end += 1
                    member = sibling[member]
                gate_of[group], new_kinds[size], new_starts[size + 1] = size, kinds[gate], end
                size += 1
        for edge in range(starts[gate], starts[gate + 1]):
            node, group = inputs[edge], family[inputs[edge]]
            if not gate_of[group] or eldest[group] == node:
                new_inputs[end] = gate_of[group] or renamed[node]
                end += 1
        renamed[gate], new_kinds[size], new_starts[size + 1] = size, kinds[gate], end
        size += 1
    return _trimmed(Graph(new_kinds, new_starts, new_inputs, graph.wanted), size, renamed)


def _jobs(graph: Graph, survey: Survey) -> Jobs:
    """Batch the modules, each after those inside it, so that a job stands only on finished work.

    Tops that are no modules go last, together, as they may share events.
    """
    (kinds, starts, inputs, _), (uses, is_variable) = graph, survey
    weight, users = floats(len(kinds)), integers(len(kinds))
    roots, ends, count, jobs, together = integers(len(kinds)), integers(len(kinds)), 0, 0, 0.0
    for node in range(len(kinds)):
        load = 0.0
        for edge in range(starts[node], starts[node + 1] if uses[node] else 0):
            load += weight[inputs[edge]]
            users[inputs[edge]] += 1
        weight[node] = 1.0 if is_variable[node] else load
        if is_variable[node] and load:
            if count == 0 or load > _HEAVY or together > _MOST_TOGETHER:
                jobs, together = jobs + 1, 0.0
            together += load if load <= _HEAVY else _MOST_TOGETHER + 1
            roots[count] = node
            count += 1
            ends[jobs - 1] = count
    modules = count
    for node in range(len(kinds)):
        if uses[node] and not users[node] and not is_variable[node]:
            roots[count] = node
            count += 1
    if count > modules:
        ends[jobs] = count
        jobs += 1
    return Jobs(weight, roots[:count], ends[:jobs])
