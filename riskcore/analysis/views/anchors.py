"""How known questions, answered in words, corrected the curve. All of it gives truths away."""

import math
from collections.abc import Sequence

import numpy as np

from riskcore.analysis.ranges import result_range
from riskcore.analysis.result import Analysis
from riskcore.analysis.views.calibration import QUESTIONS, corrected_events, not_reached, times
from riskcore.analysis.views.sentences import quoted
from riskcore.analysis.views.spread import range_picture
from riskcore.content.blocks import Block, Bullets
from riskcore.content.charts import Axis, Curves, Picture, Series
from riskcore.content.tables import Cell, Kind, Table, columns
from riskcore.content.wording import alike, between, chance, counted, like, shortened
from riskcore.drawing import palette
from riskcore.elicitation import anchors
from riskcore.elicitation.anchors import Correction, corrections
from riskcore.elicitation.curves import term_score
from riskcore.study.errors import StudyError
from riskcore.study.model import Study

UNPROVEN = (
    "This correction is unproven for failure rates: no public table of experts' words against "
    "observed rates was found to test it on."
)
_ALIKE = (
    "It is assumed that the panel errs on the tree's causes as it did on the known questions, that "
    "nobody knew their answers beforehand, and that those answers are exact."
)
# Within this many powers of ten, a factor of 1.5, the words count as about right.
_NEAR = math.log10(1.5)


def _off(miss: float) -> str:
    if abs(miss) < _NEAR:
        return "about right"
    return f"{times(miss)} too {'low' if miss > 0 else 'high'}"


def _bias(correction: Correction) -> str:
    misses = correction.misses[np.isfinite(correction.misses)]
    if not len(misses):
        return "off the curve"
    # Misses in both directions cancel, and would pass for a good panel.
    is_mixed = misses.min() < -2 * _NEAR and misses.max() > 2 * _NEAR
    ends = f" on average (from {_off(misses.max())} to {_off(misses.min())})"
    return _off(misses.mean()) + ends * bool(is_mixed)


def how_far_off(study: Study) -> str:
    """ "The panel's words were 6 times too low, on 2 known questions." Blank without anchors."""
    found = corrections(study)
    parts = [
        f"{_bias(own)}, on {counted(len(own.anchors), 'known question')}"
        + f" {QUESTIONS[kind]}" * (len(found) > 1)
        for kind, own in found.items()
    ]
    return f"The panel's words were {'; and '.join(parts)}." if parts else ""


def _before(analysis: Analysis) -> Analysis | None:
    try:
        return Analysis(anchors.uncorrected(analysis.study), analysis.top.id)
    except StudyError:  # uncorrected, Onisawa's 0 may leave the top with no frequency
        return None


def before_and_after(analysis: Analysis) -> str:
    if not corrections(analysis.study):
        return ""
    if not corrected_events(analysis):
        why = "no cause of that kind takes its figure from words"
        return f"That changes nothing in {quoted(analysis.top)}: {why}."
    now, before = chance(analysis.figure), _before(analysis)
    if before is None:
        return f"Corrected, {quoted(analysis.top)} is at {now}. Uncorrected, it has no result."
    if chance(before.figure) == now:
        return f"The correction leaves {quoted(analysis.top)} at {now}."
    start, end = alike(before.figure, analysis.figure)
    return f"The correction takes {quoted(analysis.top)} from {start} to {end}."


def before_and_after_picture(analysis: Analysis) -> Picture | None:
    if not corrected_events(analysis) or (before := _before(analysis)) is None:
        return None
    named = {"Uncorrected": before, "Corrected": analysis}
    return range_picture([(name, own.figure, result_range(own)) for name, own in named.items()])


def chart_title(correction: Correction) -> str:
    return f"The known questions {QUESTIONS[correction.kind]}, numbered as in the table"


def _touch(one: tuple[float, float], other: tuple[float, float]) -> bool:
    """Two such dots share a label, or “4” beside “7” would read as 47."""
    return abs(one[0] - other[0]) < 0.035 and math.isclose(one[1], other[1], rel_tol=0.4)


def anchor_chart(study: Study, correction: Correction, *, has_table: bool = True) -> Curves:
    """The truths at their pooled scores, with the curve before and after. Their numbers are the
    table's, and mean nothing without it."""
    marks = [term_score(term, study.settings) for term in study.scale]
    ends = min(*marks, *correction.scores), max(*marks, *correction.scores)
    if not correction.stated.scores:  # Onisawa's runs off the chart at either end
        ends = max(ends[0], 0.04), min(ends[1], 0.98)
    x = sorted({*np.linspace(*ends, 100).tolist(), *(m for m in marks if ends[0] < m < ends[1])})
    low, high = (end.tolist() for end in correction.interval(x))
    start = 1 + [a for own in corrections(study).values() for a in own.anchors].index(
        correction.anchors[0]
    )
    places: dict[tuple[float, float], list[str]] = {}
    for number, anchor in enumerate(correction.anchors, start):
        places.setdefault((round(anchor.score, 6), anchor.truth), []).append(str(number))
    labels: dict[tuple[float, float], list[str]] = {place: [] for place in places}
    for place, numbers in places.items():
        labels[next(other for other in places if _touch(place, other))] += numbers
    band = "90% range" + ", assumed" * (not correction.curve.line)
    series = [
        Series("Uncorrected", x, correction.stated(x).tolist(), palette.GREY),
        Series("Corrected", x, correction.curve(x).tolist(), palette.BLUE),
        Series(band, x, high, palette.SKY, "dashed"),
        Series(band, x, low, palette.SKY, "dashed", is_listed=False),
        Series(
            "Known answers",
            [score for score, _ in places],
            [truth for _, truth in places],
            palette.VERMILION,
            "points",
            labels=[", ".join(numbers) for numbers in labels.values() if has_table],
            side="top left",
            hints=[
                shortened(correction.anchors[int(numbers[0]) - start].item.name, 60)
                for numbers in places.values()
            ],
        ),
    ]
    y = (
        Axis("Times a year (logarithmic scale)", "number", True)
        if correction.curve.is_yearly
        else Axis("Probability on demand", "probability", True)
    )
    return Curves(Axis("The panel's pooled score", ends=(-0.02, 1.02)), y, series)


def anchor_table(study: Study) -> Table:
    rows: list[Sequence[Cell]] = []
    for own in corrections(study).values():
        for anchor, *misses in zip(own.anchors, own.misses, own.left_out_misses, strict=True):
            said = own.stated.figure(anchor.score)
            errors = ["Cannot be told" if math.isnan(miss) else _off(miss) for miss in misses]
            truth = like(said, anchor.truth)
            rows.append((len(rows) + 1, anchor.item.name, said, truth, *errors, anchor.item.source))
    named: list[tuple[str, Kind]] = [
        ("No.", "count"),
        ("Known question", "text"),
        *columns("probability", "The words said", "Known answer"),
        *columns("text", "Uncorrected", "Corrected by the others", "Source"),
    ]
    width = len(named) - (not any(row[-1] for row in rows))
    return Table("The known questions in words", named[:width], [row[:width] for row in rows])


def left_out_sentence(study: Study) -> str:
    """Whether the correction helps on a question that it has not seen."""
    own = corrections(study).values()
    pairs = np.abs([p for c in own for p in zip(c.misses, c.left_out_misses, strict=True)])
    if not own:
        return ""
    if not len(pairs := pairs[np.isfinite(pairs).all(axis=1)]):
        return "With one known question of a kind, the correction cannot be tested."
    before, after = pairs.mean(axis=0)
    corrected, bare = (
        "right" if times(miss) == times(0) else f"{times(miss)} off" for miss in (after, before)
    )
    doubt = " So these questions do not show that the correction helps." * bool(after >= before)
    return (
        f"Uncorrected, the panel's answer to a known question is typically {bare}. Corrected by "
        f"the other questions alone, it is typically {corrected}.{doubt}"
    )


def method_sentence(correction: Correction) -> str:
    count = len(correction.anchors)
    lead = f"With {counted(count, 'known question')} {QUESTIONS[correction.kind]}, "
    factor = times(float(correction.reach(correction.scores.mean())))
    if correction.curve.line:
        more = f" At least {anchors.ADVISED} questions are advised." * (count < anchors.ADVISED)
        return (
            f"{lead}a straight line through their answers replaces the curve. The range comes from "
            f"their scatter about it: {factor} either way, and more towards the ends.{more}"
        )
    why = (
        f"A line needs {anchors.FEWEST_FOR_LINE} questions, and {anchors.ADVISED} are advised."
        if not correction.has_no_rise
        else "No line is drawn, since all have the same score."
        if correction.has_one_score
        else "No line is drawn, since their answers do not rise with the panel's words."
    )
    return (
        f"{lead}the whole curve is shifted by their average error. The range, {factor} either way, "
        f"is assumed and not measured. {why}"
    )


def interval_sentence(correction: Correction, score: float) -> str:
    low, high = (like(correction.curve.figure(score), float(x)) for x in correction.interval(score))
    beyond = " Its score lies beyond those of the known questions, so this is an extrapolation."
    return (
        f"This event's range is {between(low, high)}: nine chances in ten."
        f"{beyond * correction.is_beyond(score)} {UNPROVEN}"
    )


def cautions(study: Study, analysis: Analysis | None = None) -> list[str]:
    """What was done, what is assumed and what is unproven."""
    if not (found := corrections(study)):
        return []
    left = not_reached(analysis) if analysis else ""
    return list(filter(None, [*map(method_sentence, found.values()), left, _ALIKE, UNPROVEN]))


def blocks(study: Study, analysis: Analysis | None = None) -> list[Block]:
    """All of the above, in reading order. Empty without anchors."""
    if not (found := corrections(study)):
        return []
    lead = f"{how_far_off(study)} {before_and_after(analysis) if analysis else ''}".strip()
    parts: list[Block | None] = [lead, before_and_after_picture(analysis) if analysis else None]
    for own in found.values():
        parts += [f"{chart_title(own)}:", anchor_chart(study, own)]
    parts += [anchor_table(study), left_out_sentence(study), Bullets(cautions(study, analysis))]
    return [part for part in parts if part]
