"""Walking and rewriting a tree's structure: the `kinds`, `starts` and `inputs` of a `Logic`."""

from typing import Any

from riskcore.tree.kernels import ALWAYS, AND, FALSE, LEAF, MIX_A, NEVER, NOT, OR, TRUE, XOR


def walk(
    starts: Any, inputs: Any, is_end: Any, roots: Any, seen: Any, pending: Any, order: Any
) -> int:
    """List what lies below the roots, each once and after its inputs. Gives how many there are.

    An end is listed as it is, and not entered unless it is a root. Any other is listed as ~node.
    `seen` is all zeros again afterwards; `pending` and `order` may hold anything.
    """
    count = 0
    for root in roots:
        pending[0], depth = root, 1
        while depth:
            depth -= 1
            node = pending[depth]
            if node < 0 or (is_end[node] and depth and not seen[node]):
                order[count] = node
                count += 1
                if node >= 0:
                    seen[node] = 1
            elif not seen[node]:
                seen[node] = 0 if is_end[node] else 1
                pending[depth] = ~node
                depth += 1
                for edge in range(starts[node + 1] - 1, starts[node] - 1, -1):
                    pending[depth] = inputs[edge]
                    depth += 1
    for index in range(count):
        seen[max(order[index], ~order[index])] = 0
    return count


def renumber(
    kinds: Any,
    starts: Any,
    inputs: Any,
    order: Any,
    nodes: Any,
    new_kinds: Any,
    new_starts: Any,
    new_inputs: Any,
) -> tuple[int, int]:
    """From a study's events, listed bottom up in `order`, to a logic. Gives its leaves and size.

    A gate that still lacks inputs becomes a leaf.
    """
    size = 2
    for event in order:
        kind = kinds[event]
        needed = -kind if kind < 0 else 2 if kind == XOR else 1
        if kind >= NEVER:
            nodes[event] = TRUE if kind == ALWAYS else FALSE
        elif kind == LEAF or starts[event + 1] - starts[event] < needed:
            nodes[event] = size
            size += 1
    leaves, end = size - 2, 0
    for event in order:
        if not nodes[event] and kinds[event] != NEVER:
            for edge in range(starts[event], starts[event + 1]):
                new_inputs[end] = nodes[inputs[edge]]
                end += 1
            if kinds[event] == NOT:
                new_inputs[end] = TRUE
                end += 1
            nodes[event], new_kinds[size] = size, XOR if kinds[event] == NOT else kinds[event]
            size += 1
            new_starts[size] = end
    return leaves, size


def count_uses(starts: Any, inputs: Any, is_wanted: Any, uses: Any, user: Any) -> None:
    """How many gates that count each node feeds, and one of them."""
    for gate in range(len(uses) - 1, 1, -1):
        if uses[gate] or is_wanted[gate]:
            for edge in range(starts[gate], starts[gate + 1]):
                uses[inputs[edge]] += 1
                user[inputs[edge]] = gate


def find_modules(
    kinds: Any, starts: Any, inputs: Any, tops: Any, times: Any, pending: Any, is_module: Any
) -> None:
    """Which gates share nothing below them with the rest of the tree (Dutuit and Rauzy's test).

    Gates over or under a NOT are left out: 1 − P would lose a module's digits, and a module that
    is true with no failure would break the cut sets.
    """
    size, clock, depth = len(kinds), 0, len(tops)
    entered, left, earliest, latest = (
        times[:size],
        times[size : 2 * size],
        times[2 * size : 3 * size],
        times[3 * size :],
    )
    for index in range(depth):
        pending[index] = tops[index]
    while depth:
        depth -= 1
        node = pending[depth]
        clock += 1
        if node < 0:
            left[~node] = latest[~node] = clock
            continue
        latest[node] = clock
        if not entered[node]:
            entered[node] = earliest[node] = clock
            if kinds[node] != LEAF:
                pending[depth] = ~node
                depth += 1
                for edge in range(starts[node], starts[node + 1]):
                    pending[depth] = inputs[edge]
                    depth += 1
    for gate in range(size):
        if left[gate]:
            first, final = 0 if kinds[gate] == XOR else clock, 0  # and so for each gate above
            for edge in range(starts[gate], starts[gate + 1]):
                first, final = min(first, earliest[inputs[edge]]), max(final, latest[inputs[edge]])
            is_module[gate] = first > entered[gate] and final < left[gate]
            earliest[gate], latest[gate] = min(first, entered[gate]), max(final, latest[gate])
    for gate in range(size - 1, 1, -1):
        if left[gate] and (entered[gate] < 0 or kinds[gate] == XOR):
            for edge in range(starts[gate], starts[gate + 1]):
                entered[inputs[edge]], is_module[inputs[edge]] = -1, False


def rewrite(
    kinds: Any,
    starts: Any,
    inputs: Any,
    is_left_out: Any,
    listed_by: Any,
    table: Any,
    pending: Any,
    renamed: Any,
    new_kinds: Any,
    new_starts: Any,
    new_inputs: Any,
) -> int:
    """Copy a logic, with each gate that is a constant, one of its inputs or an equal gate replaced
    by that. A gate that is left out hands its inputs to its user. Gives the new size."""
    size = 0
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
        entry = ((mixed + kind * MIX_A) >> 32) & (len(table) - 1)
        while same < 0 and not has_repeat and table[entry]:
            other = table[entry]
            if new_kinds[other] == kind and new_starts[other + 1] - new_starts[other] == count:
                same = other
                for edge in range(new_starts[other], new_starts[other + 1]):
                    if listed_by[new_inputs[edge]] != gate:
                        same = -1
            entry = (entry + 1) & (len(table) - 1)
        if same < 0:
            if not has_repeat:
                table[entry] = size
            same, new_kinds[size], new_starts[size + 1] = size, kind, start + count
            size += 1
        renamed[gate] = same
    return size


def find_families(
    kinds: Any, starts: Any, inputs: Any, counts: Any, is_free: Any, splits: Any, family: Any
) -> None:
    """Give one number to free nodes that feed the same gates, all AND or all OR.

    All start as family 0, and each gate in turn splits its own inputs off their families.
    """
    last = len(splits) // 3
    split_by, split_into, kind_of = splits[:last], splits[last : 2 * last], splits[2 * last :]
    made = 0
    for gate in range(len(kinds)):
        kind = kinds[gate]
        for edge in range(starts[gate], starts[gate + 1] if counts[gate] else 0):
            node = inputs[edge]
            old = family[node]
            may_stay = is_free[node] and AND <= kind <= OR and (not old or kind_of[old] == kind)
            if may_stay and split_by[old] == gate:
                family[node] = split_into[old]
            else:
                made += 1
                family[node], kind_of[made] = made, kind
                if may_stay:
                    split_by[old], split_into[old] = gate, made


def group(
    kinds: Any,
    starts: Any,
    inputs: Any,
    counts: Any,
    family: Any,
    eldest: Any,
    sibling: Any,
    renamed: Any,
    new_kinds: Any,
    new_starts: Any,
    new_inputs: Any,
) -> int:
    """Copy a logic, with each family under a gate of its own. Gives the new size."""
    for node in range(len(kinds) - 1, 1, -1):
        if family[node]:
            sibling[node], eldest[family[node]] = eldest[family[node]], node
    size, end = 0, 0
    for gate in range(len(kinds)):
        if kinds[gate] != LEAF and not counts[gate]:
            continue
        # Once a family has a gate, its `eldest` is negative, and that member's `sibling` is ~gate.
        for edge in range(starts[gate], starts[gate + 1]):
            member = inputs[edge]
            if sibling[member] and eldest[family[member]] == member:
                eldest[family[member]] = ~member
                while member:
                    new_inputs[end] = renamed[member]
                    end += 1
                    member = sibling[member]
                new_kinds[size], new_starts[size + 1] = kinds[gate], end
                sibling[inputs[edge]] = ~size
                size += 1
        for edge in range(starts[gate], starts[gate + 1]):
            node = inputs[edge]
            if eldest[family[node]] >= 0 or sibling[node] < 0:
                new_inputs[end] = ~sibling[node] if sibling[node] < 0 else renamed[node]
                end += 1
        renamed[gate], new_kinds[size], new_starts[size + 1] = size, kinds[gate], end
        size += 1
    return size
