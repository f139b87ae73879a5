"""Results as tables of real numbers, each column knowing how it reads."""

import math
from collections.abc import Sequence

from riskcore.analysis.result import Analysis, CutSet
from riskcore.analysis.sensitivity.equal_weights import EqualWeights
from riskcore.analysis.views import sentences, standing, units
from riskcore.content.tables import Table, columns
from riskcore.content.wording import Yearly
from riskcore.study.graph import event_categories
from riskcore.tree.importance import ranks
from riskcore.tree.paths import CriticalPath


def importance_table(analysis: Analysis, *, of_gates: bool = False) -> Table:
    found = analysis.gate_importance if of_gates else analysis.basic_importance
    shares = {e: i.fussell_vesely for e, i in found.items() if not of_gates or e != analysis.top.id}
    category = event_categories(analysis.study)
    barriers = standing.chances(analysis) if of_gates else {}
    figures = {
        e: analysis.figures[e] if of_gates else units.event_figure(analysis, e) for e in shares
    } | barriers

    def birnbaum(event: str) -> float | None:
        """Of what occurs it is a chance; of a condition, it is in the top event's unit."""
        if event in barriers:
            return None
        value = found[event].birnbaum
        return value if isinstance(figures[event], Yearly) else analysis.in_unit(value)

    return Table(
        "Gates by importance" if of_gates else "Basic events by importance",
        [
            ("Rank", "count"),
            *columns("text", "Gate" if of_gates else "Event", "Id", "Category"),
            (units.nouns(figures.values()).capitalize(), "probability"),
            ("Importance", "share"),
            *columns("number", "Birnbaum", "RAW", "RRW"),
        ],
        [
            (
                *(
                    rank,
                    analysis.events[e].name,
                    e,
                    category.get(e, ""),
                    figures[e],
                ),
                *(
                    shares[e],
                    birnbaum(e),
                    None if math.isnan(found[e].raw) else found[e].raw,
                    found[e].rrw,
                ),
            )
            for e, rank in ranks(shares).items()
        ],
    )


def category_table(analysis: Analysis) -> Table:
    shares = analysis.category_shares
    members = [analysis.events[event].category for event in analysis.tree.rows]
    return Table(
        "Categories by importance",
        [("Rank", "count"), ("Category", "text"), ("Events", "count"), ("Importance", "share")],
        [(rank, name, members.count(name), shares[name]) for name, rank in ranks(shares).items()],
    )


def cut_set_table(analysis: Analysis, cut_sets: Sequence[CutSet]) -> Table:
    order = ranks({str(index): found.figure for index, found in enumerate(cut_sets)})
    return Table(
        "Minimal cut sets",
        [
            ("Rank", "count"),
            *columns("text", "Causes that together are enough", "Ids"),
            ("Order", "count"),
            (units.noun(analysis.figure).capitalize(), "probability"),
            *columns("share", "Against the top event", "Running share of all sets"),
        ],
        [
            (
                order[str(index)],
                " + ".join(analysis.events[event].name for event in found.events) or "No failure",
                " + ".join(found.events),
                *(len(found.events), found.figure, found.importance, found.cumulative_share),
            )
            for index, found in enumerate(cut_sets)
        ],
    )


def path_table(analysis: Analysis, paths: Sequence[CriticalPath]) -> Table:
    def leader(path: CriticalPath, event: str) -> str:
        """A direct cause of the top event is on every path, but in none of their branches."""
        is_below = any(event in analysis.events[gate].inputs for gate in path.gates[1:])
        label = analysis.events[event].label
        return label if is_below else f"Not in this branch, but under the top event: {label}"

    def leaders(path: CriticalPath) -> str:
        if not (own := sentences.branch_leaders(analysis, path)):
            return "; ".join(leader(path, event) for event in path.leading_events)
        needed = " and ".join(analysis.events[event].label for event in path.leading_events)
        return f"{'; '.join(analysis.events[event].label for event in own)}, together with {needed}"

    return Table(
        "Critical paths",
        [
            ("Path", "count"),
            ("Through", "text"),
            ("Importance", "share"),
            *columns("text", "Leading cause along it", "Gates, from the top down"),
        ],
        [
            (
                *(number, analysis.events[path.start].label, path.importance),
                leaders(path),
                " → ".join(analysis.events[gate].label for gate in path.gates),
            )
            for number, path in enumerate(paths, start=1)
        ],
    )


def equal_weights_table(analysis: Analysis, comparison: EqualWeights) -> Table:
    figures = {
        row.event: [
            units.in_tree(analysis.events[row.event], x) for x in (row.figure, row.equal_figure)
        ]
        for row in comparison.events
    }
    heading = units.nouns(own for own, _ in figures.values()).capitalize()
    return Table(
        "Real against equal weights",
        [
            *columns("text", "Event", "Id"),
            *columns("probability", heading, "If equal"),
            ("Difference", "change"),
            *columns("share", "Importance", "Importance if equal"),
            *columns("count", "Rank", "Rank if equal", "Places gained"),
        ],
        [
            (
                *(analysis.events[row.event].name, row.event),
                *(*figures[row.event], row.relative_difference),
                *(row.importance, row.equal_importance),
                *(row.rank, row.equal_rank, row.rank - row.equal_rank),
            )
            for row in comparison.events
        ],
    )
