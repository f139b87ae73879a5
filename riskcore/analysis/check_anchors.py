"""What the check of a study finds in known questions that are answered in words."""

from collections.abc import Iterator

import numpy as np

from riskcore.analysis.check import Check, Finding
from riskcore.analysis.check_rules import named
from riskcore.analysis.views.calibration import QUESTIONS, corrected_events, times
from riskcore.content.wording import counted, listed, shortened
from riskcore.elicitation.anchors import Correction, corrections
from riskcore.elicitation.curves import curve_for
from riskcore.elicitation.panel import estimates
from riskcore.elicitation.weights import weight_gaps
from riskcore.study.model import Item

# In powers of ten. A quarter either way is closer than words a factor of ten apart can come.
_LEAST_SCATTER = 0.1
# A truth this far in the tail of its own range is likelier a slip than bad luck.
_OUTLYING = 0.001
# How many times the scale's own slope a line may have, before it rests on too little.
_STEEPEST = 3


def _named(items: list[Item]) -> str:
    return listed((f"“{shortened(item.name, 60)}”" for item in items), 12)


def in_brief(items: list[Item]) -> tuple[str, str]:
    """For a finding's message, which is bold, and for the end of its mend."""
    if len(items) <= 2:
        return _named(items), ""
    return counted(len(items), "known question"), f" They are {_named(items)}."


def _unused(check: Check) -> Iterator[Finding]:
    study = check.study
    if not study.items or not any(study.ratings.values()) or weight_gaps(study):
        return
    used = {anchor.item.id for own in corrections(study).values() for anchor in own.anchors}
    in_numbers = {row.item for row in study.estimates}
    groups: dict[tuple[str, str], list[Item]] = {}
    for item in study.items:
        if item.id in used or item.kind == "quantity" or not item.truth:
            continue
        if not study.ratings.get(item.id):
            if item.in_numbers or item.id in in_numbers:
                continue
            why = "nobody has answered", "Ask the panel, or delete the question."
        elif not curve_for(item.kind, study.scale, study.settings):
            why = "the scale has no meanings for that kind", "State what its words mean."
        else:
            why = (
                "the raters have no weight, or the curve has no figure at their score",
                "Ask others too, or use a scale with stated meanings.",
            )
        groups.setdefault(why, []).append(item)
    for (reason, mend), items in groups.items():
        which, names = in_brief(items)
        message = f"The correction leaves out {which}: {reason}."
        yield Finding("anchor not used", [i.label for i in items], message, mend + names, "items")


def _is_steep(own: Correction) -> bool:
    ends = np.array([own.scores.min(), own.scores.max()])
    fitted, stated = (np.ptp(curve.logarithm(ends)) for curve in (own.curve, own.stated))
    return bool(fitted > _STEEPEST * stated)


def _fits(check: Check) -> Iterator[Finding]:
    for kind, own in corrections(check.study).items():
        lead, items = f"The known questions {QUESTIONS[kind]}", [a.item for a in own.anchors]
        about = [item.label for item in items]
        if own.has_no_rise and own.has_one_score:
            message = f"{lead} all got the same score, so the curve is only shifted."
            mend = "Add some that are far rarer, and some far commoner."
            yield Finding("anchors do not rise", about, message, mend, "items")
        elif own.has_no_rise:
            message = (
                f"{lead} show no rise: those that the panel rated likelier were not so. The curve "
                "is only shifted, and the panel's ranking is in doubt."
            )
            mend = "Check their known answers, and that the panel read the scale the right way up."
            yield Finding("anchors do not rise", about, message, mend, "items")
        elif own.curve.line and _is_steep(own):
            message = (
                f"{lead} were rated much alike, though their answers lie far apart. Their line is "
                f"over {_STEEPEST} times as steep as the scale, so its figures can be wildly off."
            )
            mend = "Check their known answers, and add some far rarer and some far commoner."
            yield Finding("anchors too steep", about, message, mend, "items")
        elif own.curve.line and own.scatter < _LEAST_SCATTER:
            message = f"{lead} lie almost exactly on a line, so the range is likely too narrow."
            mend = "Add more, with answers that the panel cannot have known."
            yield Finding("anchors too close", about, message, mend, "items")
        elif not own.curve.line and (
            (residuals := np.abs(own.misses - own.curve.shift)).max() > own.reach(0.5, _OUTLYING)
        ):
            message = (
                f"{lead} disagree: the shifted curve is still {times(residuals.max())} off on "
                f"{_named([items[residuals.argmax()]])}. So the assumed range is too narrow."
            )
            mend = "Check the known answers and their units, and add more questions."
            yield Finding("anchors disagree", about, message, mend, "items")


def _extrapolated(check: Check) -> Iterator[Finding]:
    if not check.analysis or not (events := corrected_events(check.analysis)):
        return
    found = estimates(check.study)
    sides = {
        event: "rarer" if found[event].score < own.scores.min() else "likelier"
        for event in events
        if (own := found[event].correction) and own.is_beyond(found[event].score)
    }
    if beyond := [check.events[event] for event in sides]:
        side = " or ".join(sorted(set(sides.values()), reverse=True))
        message = (
            f"The correction is extrapolated for {named(beyond)}: rated {side} than any known "
            "question of the same kind."
        )
        mend = f"Add {side} known questions."
        yield Finding("extrapolated", [event.label for event in beyond], message, mend, "items")


def _untested(check: Check) -> Iterator[Finding]:
    if not check.analysis or not (events := corrected_events(check.analysis)):
        return
    study = check.study
    asked = [anchor.item.id for own in corrections(study).values() for anchor in own.anchors]
    rating = {expert for event in events for expert in study.ratings.get(event, ())}
    tested = {expert for item in asked for expert in study.ratings.get(item, ())}
    if absent := [expert.label for expert in study.experts if expert.id in rating - tested]:
        # Not by name: beside a report's table of answers, that would give their rank away.
        message = (
            f"{counted(len(absent), 'expert')} answered no known question in words, so their "
            "ratings are corrected by the others' errors."
        )
        yield Finding("anchors not answered", absent, message, "Enter their answers.", "items")


RULES = (_fits, _untested, _extrapolated, _unused)
