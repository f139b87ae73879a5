"""Which of a result's judged causes known questions have corrected, for sentences everywhere."""

from riskcore.analysis import sources
from riskcore.analysis.result import Analysis
from riskcore.content.wording import counted, significant
from riskcore.elicitation.anchors import corrections
from riskcore.study.model import Kind, Study

QUESTIONS: dict[Kind, str] = {
    "occurs": "about how often things happen",
    "on-demand": "about failures on demand",
}
_CAUSES: dict[Kind, tuple[str, str]] = {
    "occurs": ("cause that occurs", "causes that occur"),
    "on-demand": ("failure on demand", "failures on demand"),
    "": ("cause with no kind", "causes with no kind"),
}


def times(powers_of_ten: float) -> str:
    """ "6 times", "1.8 times" or "240 times", whichever way it goes."""
    factor = 10 ** min(abs(powers_of_ten), 300)
    return f"{significant(factor, 1 if 3 <= factor < 9.5 else 2).removesuffix('.0')} times"


def judged_events(analysis: Analysis) -> list[str]:
    """The rated events, and those whose records update the panel's figure."""
    given = analysis.quantified.given
    updated = (m.event for m in analysis.study.data if m.updates_panel and m.event in given)
    in_numbers = {row.item for row in analysis.study.estimates}  # which no word stands behind
    in_words = (e for e in updated if given[e].source == sources.DATA and e not in in_numbers)
    return [*analysis.rated_events, *in_words]


def corrected_events(analysis: Analysis) -> list[str]:
    found = corrections(analysis.study)
    return [e for e in judged_events(analysis) if analysis.events[e].implied_kind in found]


def uncalibrated_events(analysis: Analysis) -> list[str]:
    """The rated events that are drawn from the panel's mixture."""
    found = corrections(analysis.study)
    return [e for e in analysis.rated_events if analysis.events[e].implied_kind not in found]


def spread(analysis: Analysis) -> str:
    """Where the corrected events get their range. Blank if none does."""
    kinds = {analysis.events[event].implied_kind for event in analysis.rated_events}
    found = corrections(analysis.study)
    if not (lines := {bool(own.curve.line) for kind, own in found.items() if kind in kinds}):
        return ""
    size = (
        "Its size is measured on them."
        if all(lines)
        else f"Its size is {'partly ' * any(lines)}assumed, not measured."
    )
    return (
        "A corrected event's range is the error that remains after the known questions: the "
        f"correction's own, which all events of a kind share, and one for each event. {size}"
    )


def not_reached(analysis: Analysis) -> str:
    """For a study with anchors: the judged events that they do not correct."""
    found = corrections(analysis.study)
    kinds = [analysis.events[event].implied_kind for event in judged_events(analysis)]
    if not found or not (left := [kind for kind in _CAUSES if kind in kinds and kind not in found]):
        return ""
    who = " and ".join(counted(kinds.count(kind), *_CAUSES[kind]) for kind in left)
    return f"The ratings of {who} stay uncalibrated: no known question is of that kind."


def corrected_note(study: Study) -> str:
    """Beside the ratings, whose results no longer follow from the words' meanings alone."""
    kinds = {event.implied_kind for event in study.events if not event.gate}
    by = " and ".join(
        f"{counted(len(own.anchors), 'known question')} {QUESTIONS[kind]}"
        for kind, own in corrections(study).items()
        if kind in kinds
    )
    return by and f"Results from words are corrected, for causes of the same kind, by {by}."


def footing(analysis: Analysis) -> str:
    """How far the correction reaches. Blank where the study has no anchors, or nothing judged."""
    kinds = {analysis.events[event].implied_kind for event in judged_events(analysis)}
    count = sum(len(c.anchors) for kind, c in corrections(analysis.study).items() if kind in kinds)
    asked = sum(len(own.anchors) for own in corrections(analysis.study).values())
    some = f"{count} of the " * (count < asked) + counted(asked, "known question")
    done = f"The panel's words are corrected by {some}." * bool(count)
    return f"{done} {not_reached(analysis)}".strip()
