"""How the panel did on questions with known answers."""

import math
from collections.abc import Iterable, Iterator
from statistics import fmean

from riskcore.analysis.sensitivity.seeds import each_left_out, weighted
from riskcore.analysis.views import anchors, performance
from riskcore.analysis.views.calibration import QUESTIONS, corrected_events
from riskcore.content.blocks import Block, Bullets, Heading, Point, Section
from riskcore.content.wording import chance
from riskcore.drawing.seed_ranges import ACROSS
from riskcore.elicitation.anchors import corrections
from riskcore.elicitation.weights import weight_gaps
from riskcore.methods import has_only_methods
from riskcore.report.subject import Subject

_PAGE_PX = 720


def panel_test(subject: Subject) -> Section | None:
    parts = [*_in_words(subject), *_in_numbers(subject)]
    if not parts:
        return None
    blocks = [part for part in parts if not isinstance(part, Point)]
    return Section("Testing the panel", blocks, [p for p in parts if isinstance(p, Point)])


def trust_alone(subject: Subject) -> Iterator[Point]:
    """For the briefing of a study of items alone, whose first answer tells how the pools did."""
    if found := performance.tested(study := subject.study):
        finding = "It rests on judgement, which was tested on known questions."
        details = [performance.experts_sentence(study, found), anchors.how_far_off(study)]
        yield Point("How far can we trust it?", finding, list(filter(None, details)))


def _typical_miss(misses: Iterable[float]) -> float:
    return fmean([abs(miss) for miss in misses if math.isfinite(miss)] or [0])


def _in_words(subject: Subject) -> Iterator[Block | Point]:
    study = subject.study
    if weight_gaps(study) or not (found := corrections(study)):
        return
    analysis = None if has_only_methods(study) else subject.analysis
    yield Heading("Known questions in words")
    yield from anchors.blocks(study, analysis)
    effect = [anchors.before_and_after(analysis)] if analysis else []
    # The slide has room for one kind. It must be one that the result rests on, and a chart of the
    # better of those would flatter the panel.
    used = [analysis.events[e].implied_kind for e in corrected_events(analysis)] if analysis else []
    shown = max(found.values(), key=lambda own: (own.kind in used, _typical_miss(own.misses)))
    dots = f"The dots are the known questions {QUESTIONS[shown.kind]}."
    yield Point(
        "Were the panel's words right?",
        anchors.how_far_off(study),
        [dots, *effect, anchors.left_out_sentence(study), anchors.UNPROVEN],
        anchors.anchor_chart(study, shown, has_table=False),
    )


def _in_numbers(subject: Subject) -> Iterator[Block | Point]:
    study = subject.study
    if not (found := performance.tested(study)):
        return
    names = subject.ranks or performance.expert_names(study, is_named=True)
    lead, own = performance.how_it_did(study), performance.experts_sentence(study, found)
    unnamed = [performance.UNNAMED] * bool(subject.ranks)
    yield Heading("Known questions in numbers")
    yield " ".join([lead, own, *unnamed])
    yield performance.expert_table(found, names)
    yield Bullets(performance.SCORES_EXPLAINED)
    bars = performance.weight_bars(found, names)
    yield Point("How did the experts do on known questions?", own, [lead, *unnamed], bars)

    analysis = None if has_only_methods(study) else subject.analysis
    analysis = analysis if analysis and analysis.judged_events else None
    if (weighting := study.settings.weighting) in ("equal", "performance"):
        use = f"This report's results use {weighting} weights."
    else:
        gives = f", which give {chance(analysis.figure)}" if analysis else ""
        use = f"This report's results use the study's own weights{gives}."
    yield Heading("Equal weights beside performance weights")
    yield f"{use} {performance.EVIDENCE}"
    if analysis:
        sentence, picture = performance.both_results(analysis)
        yield from (sentence, picture)
        yield Point("Do the weights matter?", sentence, [use, performance.EVIDENCE], picture)
    yield performance.estimate_table(study, found)
    yield from (performance.pool_table(found), performance.POOLS_EXPLAINED)

    top = analysis if analysis and not analysis.is_hard else None
    if left := each_left_out(study, top.top.id if top else None):
        figure = weighted(top, "performance").figure if top else None
        yield Heading("What the performance weights hang on")
        yield performance.left_out_sentence(left)
        yield from performance.left_out_tables(study, found, names, left, figure)

    yield from (Heading("The ranges against each known answer"), performance.RANGES_EXPLAINED)
    for start in range(0, len(found.seeds), ACROSS):
        seeds = found.seeds[start : start + ACROSS]
        yield performance.ranges_picture(study, found, names, seeds, _PAGE_PX)
    yield performance.seed_table(study, found)
