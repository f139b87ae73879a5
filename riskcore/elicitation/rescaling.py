"""Moving a study's ratings to another scale, and what that does to their meaning."""

import math
from collections.abc import Iterator, Sequence
from statistics import fmean

from riskcore.content.wording import counted
from riskcore.elicitation.panel import nearest_term, term_figure
from riskcore.elicitation.questions import meaning_text
from riskcore.study import edits
from riskcore.study.edits import with_events
from riskcore.study.kinds import KINDS, is_stated
from riskcore.study.model import Study, Term


def on_scale(study: Study, scale: Sequence[Term]) -> Study:
    """With this scale and the curve that suits it. The ratings are left as they are."""
    curve = "stated" if is_stated(scale) else "onisawa"
    return edits.with_settings(study.but(scale=scale), curve=curve)


def counterpart(term: Term, before: Study, after: Study, *, by_figure: bool) -> Term:
    """The same word on the new scale; or else the nearest, by its figures or by its place."""
    for other in after.scale:
        if other.name.casefold() == term.name.casefold():
            return other

    def distance(other: Term) -> float:
        pairs = [(term_figure(term, k, before), term_figure(other, k, after)) for k in KINDS]
        apart = [abs(math.log(old / new)) for old, new in pairs if old and new]
        return fmean(apart) if apart else math.inf

    if by_figure and distance(nearest := min(after.scale, key=distance)) < math.inf:
        return nearest
    return nearest_term(term, after.scale, before.settings)


def changed_meanings(before: Study, after: Study) -> Iterator[str]:
    """A sentence for each word in use that stays on the scale, but is stated to mean another."""
    if not before.settings.curve == after.settings.curve == "stated":
        return
    new = {term.name.casefold(): term for term in after.scale}
    for term in edits.terms_in_use(before):
        if (other := new.get(term.name.casefold())) is None:
            continue
        for kind in KINDS:
            given = sum(
                list(before.ratings.get(event.id, {}).values()).count(term.term)
                for event in before.events
                if event.implied_kind == kind
            )
            if given and term.meaning(kind) != other.meaning(kind):
                was, now = (meaning_text(t, kind, s) for t, s in ((term, before), (other, after)))
                yield (
                    f"“{term.name}” meant {was or 'nothing'}, and would mean {now or 'nothing'}. "
                    f"That changes {counted(given, 'rating')} given with the old meaning."
                )


def can_drop_kinds(study: Study) -> bool:
    """Whether it has kinds, and no typed frequency or time that needs them."""
    return any(event.kind for event in study.events) and all(
        event.frequency is event.duration_hours is event.test_interval_hours is None
        for event in study.events
    )


def without_kinds(study: Study) -> Study:
    return with_events(study, [event.but(kind="") for event in study.events])
