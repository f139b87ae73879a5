"""The panel, its scale and its estimates."""

from collections.abc import Callable, Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np

from riskcore.analysis import sources
from riskcore.analysis.views.sentences import over, quoted
from riskcore.content.charts import Axis, Bar, Bars, Curves, Picture, Series
from riskcore.content.headings import CORNERS
from riskcore.content.tables import Cell, Kind, Table, columns
from riskcore.content.wording import chance, chance_with_odds, listed, share, shortened
from riskcore.drawing import palette, plots
from riskcore.elicitation import fuzzy
from riskcore.elicitation.curves import term_score
from riskcore.elicitation.panel import Estimate, ordered_terms, term_figure
from riskcore.elicitation.weights import (
    bands_by_criterion,
    criterion_score,
    expert_score,
    expert_weights,
)
from riskcore.study.model import Event, Expert, Study, Term

_POSSIBILITY = Axis(
    "Possibility, from impossible (0) to certain (1)",
    ends=(-0.02, 1.02),
    ticks=[tenths / 10 for tenths in range(11)],
)
_MEMBERSHIP = Axis("Membership", ends=(0, 1.36), ticks=(0, 0.5, 1))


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
            [t.name, t.term, *t.corners, term_score(t, settings), term_figure(t, "", study) or 0]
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
                found.figure,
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
    taken = chance(found.figure)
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


def corner_names(study: Study) -> Sequence[str]:
    return CORNERS[len(study.scale[0].corners) if study.scale else 3]


def estimate_summary(study: Study, event: Event, estimate: Estimate) -> str:
    raters = len(estimate.experts)
    who = "The one rating" if raters == 1 else f"The {raters} ratings"
    verb = "gives" if raters == 1 else "give"
    return f"{who} of {quoted(event)} {verb} it a probability{over(study.settings.period)} of " + (
        f"{chance_with_odds(estimate.figure)}."
    )


def scale_reach(study: Study) -> str:
    reach = [term_figure(term, "", study) or 0 for term in study.scale]
    return (
        f"On this scale, a rated event can only get a probability from {chance(min(reach))} to "
        f"{chance(max(reach))}."
    )


def scale_limits(study: Study) -> str:
    if not study.scale:
        return ""
    return (
        "Each term's probability is what an event gets when everyone chooses it. "
        f"{scale_reach(study)} Give an event outside that a fixed probability. The figure has no "
        "time basis of its own: state the period that the experts had in mind. It ranks causes "
        "better than it predicts a frequency."
    )


def weight_bars(study: Study) -> Bars:
    weights, bars = expert_weights(study), []
    colours = dict(zip(dict.fromkeys(x.group for x in study.experts), cycle(palette.SERIES)))
    for x in study.experts:
        text = share(weights[x.id], 1) if x.id in weights else "rated nothing"
        bars.append(Bar(x.label, weights.get(x.id, 0), text, colours[x.group], x.group))
    return Bars(Axis("Weight", "probability"), bars)


def _shape(name: str, corners: Sequence[float], colour: str, note: str = "") -> Series:
    """With a note, it is named above its peak and not in the legend."""
    a, b, c, d = map(float, fuzzy.as_trapezoid(corners))
    x, y = [a, b, (b + c) / 2, c, d], [0, 1, 1, 1, 0]
    labels = ["", "", f"{shortened(name, 16)}\n{note}"] if note else []
    return Series(name, x, y, colour, is_listed=not note, is_filled=True, labels=labels)


def _terms_chart(study: Study, note: Callable[[Term], str], *more: Series) -> Curves:
    terms = ordered_terms(study)
    shapes = [
        _shape(term.name, term.corners, colour, text)
        for term, colour in zip(terms, palette.ramp(len(terms)), strict=True)
        if (text := note(term))
    ]
    return Curves(_POSSIBILITY, _MEMBERSHIP, [*shapes, *more])


def scale_chart(study: Study) -> Curves:
    return _terms_chart(study, lambda term: chance(term_figure(term, "", study) or 0))


def opinions_chart(study: Study, estimate: Estimate) -> Curves:
    given, score = list(zip(estimate.experts, estimate.terms, strict=True)), estimate.score
    return _terms_chart(
        study,
        lambda term: shortened(listed((x for x, own in given if own == term), 3), 22),
        _shape("Aggregate", estimate.aggregate.tolist(), palette.GREEN),
        Series(f"Crisp score {score:.3f}", [score, score], [0, 1], palette.GREEN, "dashed"),
    )


def onisawa_chart(study: Study, estimate: Estimate) -> Curves:
    scores = np.linspace(min(0.04, estimate.score or 1), 1, 200).tolist()
    marks = [term_score(term, study.settings) for term in study.scale]
    codes = [shortened(term.term, 8) for term in study.scale]

    def on_curve(name: str, x: list[float], colour: str, *style: Any, **options: Any) -> Series:
        return Series(name, x, fuzzy.onisawa(x).tolist(), colour, *style, **options)

    own = {"labels": [chance(estimate.figure)], "side": "top left", "is_listed": False}
    series = [
        on_curve("Onisawa's curve", scores, palette.GREY),
        on_curve("The terms", marks, palette.GREY, "points", labels=codes, side="bottom right"),
        on_curve("This event", [estimate.score], palette.GREEN, "points", **own),
    ]
    x = Axis("Crisp score", ends=(-0.02, 1.06))
    return Curves(x, Axis("Probability", "probability", True), series)


def similarity_chart(estimate: Estimate) -> Picture:
    return plots.heat_map(estimate.experts, estimate.similarity.tolist(), "Similarity")
