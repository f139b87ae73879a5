"""The panel, its scale and its estimates."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import cycle
from typing import Any

import numpy as np

from riskcore.analysis import sources
from riskcore.analysis.views.calibration import QUESTIONS
from riskcore.analysis.views.sentences import happens, over, quoted
from riskcore.content.charts import Axis, Bar, Bars, Curves, Picture, Series
from riskcore.content.headings import CORNERS, CURVE_NAMES, KIND_NAMES, heading
from riskcore.content.tables import Cell, Kind, Table, columns
from riskcore.content.wording import (
    alike,
    chance,
    chance_among,
    chance_with_odds,
    counted,
    listed,
    one_in,
    share,
    shortened,
)
from riskcore.drawing import palette, plots
from riskcore.elicitation import fuzzy
from riskcore.elicitation.anchors import corrections
from riskcore.elicitation.curves import curve_for, term_score
from riskcore.elicitation.panel import Estimate, ordered_terms, term_figure
from riskcore.elicitation.questions import figure_text, meaning_text
from riskcore.elicitation.weights import (
    bands_by_criterion,
    criterion_score,
    expert_score,
    expert_weights,
)
from riskcore.study import model
from riskcore.study.kinds import KINDS
from riskcore.study.model import Event, Expert, Study, Term

_POSSIBILITY = Axis(
    "Possibility, from impossible (0) to certain (1)",
    ends=(-0.02, 1.02),
    ticks=[tenths / 10 for tenths in range(11)],
)
_MEMBERSHIP = Axis("Membership", ends=(0, 1.36), ticks=(0, 0.5, 1))
# A frequency's unit is in its heading, where a spreadsheet keeps it too.
_FREQUENCY: tuple[str, Kind] = (heading("frequency"), "number")
_PROBABILITY: tuple[str, Kind] = ("Probability", "probability")
_IN_WORDS: tuple[str, Kind] = ("In words", "text")
_MEANINGS: dict[model.Kind, list[tuple[str, Kind]]] = {
    "": [_PROBABILITY],
    "occurs": [("How often", "text"), _FREQUENCY],
    "on-demand": [(heading("on_demand"), "text"), ("Probability on demand", "probability")],
}


def weight_table(study: Study) -> Table:
    weights = expert_weights(study)
    criteria = bands_by_criterion(study.criteria) if study.settings.weighting == "criteria" else {}

    def figures(expert: Expert) -> list[Cell]:
        if expert.id not in weights:
            return [*[None] * (len(criteria) + 1), 0, "Rated nothing"]
        points = [criterion_score(expert, bands) for bands in criteria.values()]
        return [*points, expert_score(study, expert), weights[expert.id], ""]

    score = "As typed" if study.settings.weighting == "direct" else "Score"
    named: list[tuple[str, Kind]] = [
        *columns("text", "Expert", "Group"),
        *columns("typed", *(f"Points for {name}" for name in criteria), score),
        ("Weight", "share"),
        *columns("text", "Note") * (len(weights) < len(study.experts)),
    ]
    rows = [[x.label, x.group, *figures(x)][: len(named)] for x in study.experts]
    return Table("Experts and their weights", named, rows)


def scale_kinds(study: Study) -> list[model.Kind]:
    """The kinds for which the words' meanings are worth showing."""
    if study.settings.curve == "stated":
        return [kind for kind in KINDS if curve_for(kind, study.scale, study.settings)]
    return ["", "occurs"] if any(event.occurs for event in study.events) else [""]


def scale_table(study: Study, *, has_corners: bool = True) -> Table:
    named = columns("text", "Word", "Code")
    terms = ordered_terms(study)
    rows: list[list[Cell]] = [[term.name, term.term] for term in terms]

    def add(heads: Sequence[tuple[str, Kind]], cells: Callable[[Term], Sequence[Cell]]) -> None:
        named.extend(heads)
        for row, term in zip(rows, terms, strict=True):
            row.extend(cells(term))

    if has_corners:
        add(columns("typed", *corner_names(study)), lambda term: term.corners)
        add([("Score", "score")], lambda term: [term_score(term, study.settings)])
    for kind in scale_kinds(study):
        add(_MEANINGS[kind], partial(_meaning_cells, kind=kind, study=study))
    return Table("The scale", named, rows)


def _meaning_cells(term: Term, kind: model.Kind, study: Study) -> list[Cell]:
    figure = term_figure(term, kind, study)
    return [meaning_text(term, kind, study), figure] if kind else [figure]


def ratings_table(study: Study) -> Table:
    return Table(
        "Ratings",
        columns("text", "Event", "Id", *(expert.label for expert in study.experts)),
        [
            (e.name, e.id, *(study.ratings.get(e.id, {}).get(x.id, "") for x in study.experts))
            for e in study.events
            if not e.gate and e.applies == "yes" and (not e.is_typed or e.id in study.ratings)
        ],
    )


def estimate_table(study: Study, estimates: Mapping[str, Estimate]) -> Table:
    sourced = sources.resolve(study)
    rated = [(event, estimates[event.id]) for event in study.events if event.id in estimates]
    has_kinds = any(event.implied_kind for event, _ in rated)
    is_any_corrected = bool(corrections(study))
    chances = sorted(found.figure for event, found in rated if not event.occurs)
    ends = chances[:1] + chances[-1:]

    def figures(event: Event, figure: float) -> list[Cell]:
        if not has_kinds:
            return [figure]
        kind = event.implied_kind
        words = figure_text(figure, kind) + " demands" * (kind == "on-demand" and 0 < figure < 0.99)
        said = words if kind else KIND_NAMES[kind]
        return [figure, None, said] if event.occurs else [None, figure, said]

    return Table(
        "The panel's estimates",
        [
            *columns("text", "Event", "Id"),
            ("Raters", "count"),
            *columns("score", *corner_names(study), "Score"),
            *([_FREQUENCY, _PROBABILITY, _IN_WORDS] if has_kinds else [_PROBABILITY]),
            ("Note", "text"),
        ],
        [
            [
                event.name,
                event.id,
                len(found.experts),
                *found.aggregate.tolist(),
                found.score,
                *figures(event, found.figure),
                unused_because(event, sourced) or _correction_note(found, is_any_corrected, ends),
            ]
            for event, found in rated
        ],
    )


def _correction_note(estimate: Estimate, is_any_corrected: bool, ends: list[float]) -> str:
    """In the notation of the column of probabilities, which has these ends."""
    if not estimate.correction:
        return "Uncalibrated" * is_any_corrected
    beyond = ", by extrapolation" * estimate.correction.is_beyond(estimate.score)
    return f"Corrected from {alike(estimate.stated_figure, *ends)[0]}{beyond}"


def unused_because(event: Event, sourced: Mapping[str, sources.Sourced]) -> str:
    """Why the tree does not take this event's figure from its ratings, if it does not."""
    if event.applies != "yes":
        return "Not used: " + ("does not apply" if event.applies == "no" else "always true")
    if event.id not in sourced or (found := sourced[event.id]).source == sources.PANEL:
        return ""
    taken = chance(found.figure)
    source = sources.NAMES[found.source] if event.frequency is None else "fixed frequency"
    return f"The tree takes {taken}, from its {source}"


def opinion_table(study: Study, estimate: Estimate, kind: model.Kind = "") -> Table:
    labels = {expert.id: expert.label for expert in study.experts}
    numbers = {"Weight w": estimate.weights}
    if study.settings.aggregation != "linear-pool":
        numbers["Average agreement AA"] = estimate.average_agreement
        numbers["Relative agreement RA"] = estimate.relative_agreement
        numbers["Consensus CC"] = estimate.shares
    return Table(
        "Opinions and weights",
        [
            *columns("text", "Expert", "Rating", *["Meaning"] * bool(kind)),
            *columns("typed", *corner_names(study)),
            *columns("score", *numbers),
        ],
        [
            (
                labels[expert],
                term.name,
                *[meaning_text(term, kind, study)] * bool(kind),
                *term.corners,
                *(float(n[row]) for n in numbers.values()),
            )
            for row, (expert, term) in enumerate(zip(estimate.experts, estimate.terms, strict=True))
        ],
    )


def corner_names(study: Study) -> Sequence[str]:
    return CORNERS[len(study.scale[0].corners) if study.scale else 3]


def estimate_summary(study: Study, event: Event, estimate: Estimate) -> str:
    raters = len(estimate.experts)
    who = "The one rating" if raters == 1 else f"The {raters} ratings"
    verb, says = ("gives", "says") if raters == 1 else ("give", "say")
    if estimate.correction:
        count = counted(len(estimate.correction.anchors), "known question")
        who = f"Corrected by {count}, {who.lower()}"
    if event.occurs:
        return f"{who} of {quoted(event)} {says} that it {happens(estimate.figure)}."
    if event.implied_kind:
        odds = f", about {one_in(estimate.figure)}" if 1e-6 <= estimate.figure < 0.99 else ""
        return (
            f"{who} of {quoted(event)} {verb} it a probability on demand of "
            f"{chance(estimate.figure)}{odds}."
        )
    return f"{who} of {quoted(event)} {verb} it a probability{over(study.settings.period)} of " + (
        f"{chance_with_odds(estimate.figure)}."
    )


def scale_reach(study: Study) -> str:
    def reach(kind: model.Kind) -> str:
        least, most = (ordered_terms(study)[end] for end in (0, -1))
        ends = [_brief(term, kind, study) for term in (least, most)]
        if "×" in ends[0] and "%" in ends[1]:
            ends = alike(*(term_figure(term, kind, study) or 0 for term in (least, most)))
        span = f"from {ends[0]} to {ends[1]}"
        return (
            f"a frequency {span}"
            if kind == "occurs"
            else (f"a probability{' on demand' * bool(kind)} {span}")
        )

    if not study.scale or not (kinds := scale_kinds(study)):
        return ""
    curve = "" if study.settings.curve == "stated" else f", through {CURVE_NAMES['onisawa']}"
    spans = ", or ".join(map(reach, kinds))
    if corrections(study):
        return (
            f"Before known questions correct them, the words{curve and f'{curve},'} give {spans}."
        )
    return f"On the experts' scale{curve}, a rated event can only get {spans}."


def _brief(term: Term, kind: model.Kind, study: Study) -> str:
    figure = term_figure(term, kind, study)
    return "" if figure is None else figure_text(figure, kind) if kind else chance(figure)


def scale_limits(study: Study) -> str:
    if not (reach := scale_reach(study)):
        return ""
    if found := corrections(study):
        which = " and ".join(QUESTIONS[kind] for kind in found)
        return (
            f"{reach} The experts see these uncorrected meanings. Ratings {which} are then "
            "corrected, so even a unanimous panel may not get what its word says. Any others stay "
            "uncalibrated."
        )
    if study.settings.curve == "stated":
        return (
            "An event gets exactly what a word says when everyone chooses it, and a figure between "
            f"their words when they differ. {reach} Give an event outside that a fixed figure. "
            "These are the panel's judgements, unchecked against records."
        )
    return (
        "Each word's probability is what an event gets when everyone chooses it. "
        f"{reach} Give an event outside that a fixed probability. The figure has no "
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
    if study.settings.curve == "stated":  # two meanings each would not fit above the peaks
        return _terms_chart(study, lambda term: f"score {term_score(term, study.settings):.3f}")
    figures = {term: term_figure(term, "", study) or 0 for term in study.scale}
    show = chance_among(figures.values())
    return _terms_chart(study, lambda term: show(figures[term]))


def opinions_chart(study: Study, estimate: Estimate) -> Curves:
    given, score = list(zip(estimate.experts, estimate.terms, strict=True)), estimate.score
    return _terms_chart(
        study,
        lambda term: shortened(listed((x for x, own in given if own == term), 3), 22),
        _shape("Aggregate", estimate.aggregate.tolist(), palette.GREEN),
        Series(f"Crisp score {score:.3f}", [score, score], [0, 1], palette.GREEN, "dashed"),
    )


def curve_name(estimate: Estimate) -> str:
    if estimate.curve.scores:
        return CURVE_NAMES["stated"]
    return "Onisawa's curve" if estimate.correction else CURVE_NAMES["onisawa"]


def curve_chart(study: Study, estimate: Estimate) -> Curves:
    curve = estimate.correction.stated if estimate.correction else estimate.curve
    marks = [term_score(term, study.settings) for term in study.scale]
    if curve.scores:
        scores = sorted({*marks, estimate.score})
    else:  # at a score of 1 it is certain, and that has no frequency
        ends = min(0.04, estimate.score or 1), max(0.98, *marks) if curve.is_yearly else 1
        scores = np.linspace(*ends, 200).tolist()
    name = curve_name(estimate)
    codes = [shortened(term.term, 8) for term in study.scale]

    def on_curve(name: str, x: list[float], colour: str, *style: Any, **options: Any) -> Series:
        return Series(name, x, curve(x).tolist(), colour, *style, **options)

    own: dict[str, Any] = {
        "labels": [chance(estimate.figure)],
        "side": "top left",
        "is_listed": False,
    }
    series = [
        on_curve(name, scores, palette.GREY),
        on_curve("The words", marks, palette.GREY, "points", labels=codes, side="bottom right"),
        Series("This event", [estimate.score], [estimate.figure], palette.GREEN, "points", **own),
    ]
    if estimate.correction:
        fine = sorted({*scores, *np.linspace(scores[0], scores[-1], 100).tolist()})
        series.insert(1, Series("Corrected", fine, estimate.curve(fine).tolist(), palette.BLUE))
    x = Axis("Crisp score", ends=(-0.02, 1.06))
    if curve.is_yearly:
        return Curves(x, Axis("Times a year (logarithmic scale)", "number", True), series)
    return Curves(x, Axis("Probability", "probability", True), series)


def similarity_chart(estimate: Estimate) -> Picture:
    return plots.heat_map(estimate.experts, estimate.similarity.tolist(), "Similarity")
