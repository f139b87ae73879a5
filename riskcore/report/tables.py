"""Results as tables of real numbers, each column knowing how it reads."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

from riskcore import sources, wording
from riskcore.analysis import Analysis, CutSet
from riskcore.elicitation.panel import Estimate, ordered_terms, term_probability, term_score
from riskcore.elicitation.weights import (
    bands_by_criterion,
    criterion_score,
    expert_score,
    expert_weights,
)
from riskcore.report.headings import CORNERS
from riskcore.sensitivity.equal_weights import EqualWeights
from riskcore.study.graph import event_categories
from riskcore.study.model import Event, Expert, Study
from riskcore.tree.importance import ranks
from riskcore.tree.paths import CriticalPath

Kind = Literal["text", "count", "probability", "share", "change", "number", "score", "typed"]
Cell = str | float | None
FORMATS: dict[Kind, Callable[[Any], str]] = {
    "text": lambda cell: cell if isinstance(cell, str) else f"{cell:.10g}",
    "count": "{:,.0f}".format,
    "probability": partial(wording.chance, digits=3),
    "share": partial(wording.share, decimals=1),
    "change": wording.change,
    "number": wording.significant,
    "score": lambda value: f"{value:z.3f}".replace("inf", "∞").replace("-", "\N{MINUS SIGN}"),
    "typed": "{:,.10g}".format,
}


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[tuple[str, Kind]]
    rows: Sequence[Sequence[Cell]]
    # How many rows a PDF or Word report prints. Excel always has them all.
    printed_rows: int = 2000

    @property
    def header(self) -> list[str]:
        return [name for name, _ in self.columns]

    def as_text(self) -> list[list[str]]:
        formats = [FORMATS[kind] for _, kind in self.columns]
        return [
            [
                "" if cell is None else cell if isinstance(cell, str) else show(cell)
                for show, cell in zip(formats, row, strict=True)
            ]
            for row in self.rows
        ]


def columns(kind: Kind, *names: str) -> list[tuple[str, Kind]]:
    return [(name, kind) for name in names]


def importance_table(analysis: Analysis, *, of_gates: bool = False) -> Table:
    found = analysis.gate_importance if of_gates else analysis.basic_importance
    shares = {e: i.fussell_vesely for e, i in found.items() if not of_gates or e != analysis.top.id}
    category = event_categories(analysis.study)
    return Table(
        "Gates by importance" if of_gates else "Basic events by importance",
        [
            ("Rank", "count"),
            *columns("text", "Gate" if of_gates else "Event", "Id", "Category"),
            ("Probability", "probability"),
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
                    analysis.probabilities[e] if of_gates else analysis.sourced[e].probability,
                ),
                *(shares[e], found[e].birnbaum, found[e].raw, found[e].rrw),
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
    order = ranks({str(index): found.probability for index, found in enumerate(cut_sets)})
    return Table(
        "Minimal cut sets",
        [
            ("Rank", "count"),
            *columns("text", "Causes that together are enough", "Ids"),
            ("Order", "count"),
            ("Probability", "probability"),
            *columns("share", "Against the top event", "Running share of all sets"),
        ],
        [
            (
                order[str(index)],
                " + ".join(analysis.events[event].name for event in found.events) or "No failure",
                " + ".join(found.events),
                *(len(found.events), found.probability, found.importance, found.cumulative_share),
            )
            for index, found in enumerate(cut_sets)
        ],
    )


def path_table(analysis: Analysis, paths: Sequence[CriticalPath]) -> Table:
    return Table(
        "Critical paths",
        [
            ("Path", "count"),
            ("Through", "text"),
            ("Importance", "share"),
            *columns("text", "Leading cause", "Gates, from the top down"),
        ],
        [
            (
                *(number, analysis.events[path.start].label, path.importance),
                "; ".join(analysis.events[event].label for event in path.leading_events),
                " → ".join(analysis.events[gate].label for gate in path.gates),
            )
            for number, path in enumerate(paths, start=1)
        ],
    )


def weight_table(study: Study) -> Table:
    weights = expert_weights(study)
    criteria = bands_by_criterion(study.criteria) if study.settings.weighting == "criteria" else {}

    def figures(expert: Expert) -> list[Cell]:
        if expert.id not in weights:
            return [*[None] * (len(criteria) + 1), 0, "Rated nothing"]
        points = [criterion_score(expert, bands) for bands in criteria.values()]
        return [*points, expert_score(study, expert), weights[expert.id], ""]

    named: list[tuple[str, Kind]] = [
        *columns("text", "Expert", "Group"),
        *columns("typed", *(f"Points for {name}" for name in criteria), "Score"),
        ("Weight", "share"),
        *columns("text", "Note") * (len(weights) < len(study.experts)),
    ]
    rows = [[x.label, x.group, *figures(x)][: len(named)] for x in study.experts]
    return Table("Experts and their weights", named, rows)


def scale_table(study: Study) -> Table:
    settings = study.settings
    return Table(
        "The scale",
        [
            *columns("text", "Term", "Code"),
            *columns("typed", *corner_names(study)),
            ("Score", "score"),
            ("Probability", "probability"),
        ],
        [
            [t.name, t.term, *t.corners, term_score(t, settings), term_probability(t, settings)]
            for t in ordered_terms(study)
        ],
    )


def ratings_table(study: Study) -> Table:
    return Table(
        "Ratings",
        columns("text", "Event", "Id", *(expert.label for expert in study.experts)),
        [
            (e.name, e.id, *(study.ratings.get(e.id, {}).get(x.id, "") for x in study.experts))
            for e in study.events
            if not e.gate
            and e.applies == "yes"
            and (e.probability is None or e.id in study.ratings)
        ],
    )


def estimate_table(study: Study, estimates: Mapping[str, Estimate]) -> Table:
    sourced = sources.resolve(study)
    return Table(
        "The panel's estimates",
        [
            *columns("text", "Event", "Id"),
            ("Raters", "count"),
            *columns("score", *corner_names(study), "Score"),
            ("Probability", "probability"),
            ("Note", "text"),
        ],
        [
            [
                event.name,
                event.id,
                len(found.experts),
                *found.aggregate.tolist(),
                found.score,
                found.probability,
                unused_because(event, sourced),
            ]
            for event in study.events
            if (found := estimates.get(event.id))
        ],
    )


def unused_because(event: Event, sourced: Mapping[str, sources.Sourced]) -> str:
    """Why the tree does not take this event's probability from its ratings, if it does not."""
    if event.applies != "yes":
        return "Not used: " + ("does not apply" if event.applies == "no" else "always true")
    if event.id not in sourced or (found := sourced[event.id]).source == sources.PANEL:
        return ""
    taken = wording.chance(found.probability)
    return f"The tree takes {taken}, from its {sources.NAMES[found.source]}"


def opinion_table(study: Study, estimate: Estimate) -> Table:
    labels = {expert.id: expert.label for expert in study.experts}
    numbers = {"Weight w": estimate.weights}
    if study.settings.aggregation == "similarity":
        numbers["Average agreement AA"] = estimate.average_agreement
        numbers["Relative agreement RA"] = estimate.relative_agreement
        numbers["Consensus CC"] = estimate.shares
    return Table(
        "Opinions and weights",
        [
            *columns("text", "Expert", "Rating"),
            *columns("typed", *corner_names(study)),
            *columns("score", *numbers),
        ],
        [
            (labels[expert], term.name, *term.corners, *(float(n[row]) for n in numbers.values()))
            for row, (expert, term) in enumerate(zip(estimate.experts, estimate.terms, strict=True))
        ],
    )


def equal_weights_table(analysis: Analysis, comparison: EqualWeights) -> Table:
    return Table(
        "Real against equal weights",
        [
            *columns("text", "Event", "Id"),
            *columns("probability", "Probability", "If equal"),
            ("Difference", "change"),
            *columns("share", "Importance", "Importance if equal"),
            *columns("count", "Rank", "Rank if equal", "Places gained"),
        ],
        [
            (
                *(analysis.events[row.event].name, row.event),
                *(row.probability, row.equal_probability, row.relative_difference),
                *(row.importance, row.equal_importance),
                *(row.rank, row.equal_rank, row.rank - row.equal_rank),
            )
            for row in comparison.events
        ],
    )


def corner_names(study: Study) -> Sequence[str]:
    return CORNERS[len(study.scale[0].corners) if study.scale else 3]
