"""The scale of a study that nobody has rated yet, where no file states one."""

from riskcore.content.headings import KIND_NAMES
from riskcore.content.wording import listed
from riskcore.elicitation import rescaling
from riskcore.elicitation.scales import FIVE_TRIANGLES, SEVEN_STEPS
from riskcore.formats.recognition.answers import Answers
from riskcore.sheets.cells import Grid
from riskcore.sheets.ledger import Ledger
from riskcore.study import edits, kinds
from riskcore.study.errors import StudyError
from riskcore.study.graph import events_to_rate
from riskcore.study.model import Study

_FEWEST_WORDS = 2  # one alone could be a place or a remark: “Remote”
_MOST_NAMED = 8


def is_free(study: Study, ledger: Ledger) -> bool:
    is_given = ("scale", "") in ledger.places or ("settings", "curve") in ledger.places
    is_default = study.scale in (FIVE_TRIANGLES, SEVEN_STEPS)
    return is_default and not (is_given or any(study.ratings.values()) or study.rounds)


def with_stated_scale(study: Study) -> tuple[Study, str]:
    """With kinds for the causes to be rated, and a sentence that names those. A typed figure
    keeps its meaning."""
    blank = [event for event in events_to_rate(study) if not event.implied_kind]
    found = kinds.proposals(study)
    if any(event.occurs for event in study.events):
        # Beside a frequency, a typed chance is a condition already: its kind moves no figure.
        blank = [
            event
            for event in study.events
            if event in blank
            or (event.is_typed and not event.implied_kind and found[event.id].kind == "on-demand")
        ]
    moved = edits.fill_kinds(study, {event.id: found[event.id].kind for event in blank})
    told = [
        f"{KIND_NAMES[kind]}: {listed(names, _MOST_NAMED)}."
        for kind in kinds.KINDS
        if (names := [f"“{event.name}”" for event in blank if found[event.id].kind == kind])
    ]
    lead = ["Each cause's kind was taken from its place in the tree."] * bool(told)
    return rescaling.on_scale(moved, SEVEN_STEPS), " ".join(lead + told)


def fitted_to(grid: Grid, study: Study, ledger: Ledger) -> Study:
    """On the other default scale, if these ratings use its words and none of the study's."""
    if study.scale not in (FIVE_TRIANGLES, SEVEN_STEPS):
        return study
    texts = {text for _, cells in grid.lines for text in cells}
    is_stated = study.scale == SEVEN_STEPS
    other = rescaling.on_scale(study, FIVE_TRIANGLES if is_stated else SEVEN_STEPS)
    answers = Answers(study)
    if any(answers.said(text).term for text in texts) or len(_words(texts, other)) < _FEWEST_WORDS:
        return study
    if not is_free(study, ledger):
        theirs, own = (listed(term.name for term in s.scale) for s in (other, study))
        raise StudyError.of(
            f"These ratings are in other words ({theirs}) than the study's ({own}).",
            "Change the study's scale first, on the Ratings page, and then import them.",
            place=grid.place,
        )
    if is_stated:
        message = "The ratings run from “Very low” to “Very high”, so the study takes Onisawa's "
        ledger.tell(grid.place, f"{message}five words as its scale.", is_harmless=True)
        # Kinds that nobody chose came with the stated scale, and go with it.
        bare = rescaling.without_kinds(study) if rescaling.can_drop_kinds(study) else study
        is_proposed = with_stated_scale(bare)[0].events == study.events
        return other.but(events=bare.events) if is_proposed else other
    message = "The ratings are in the seven words with stated meanings, so the study takes those."
    ledger.tell(grid.place, message, is_harmless=True)
    moved, told = with_stated_scale(study)
    if told:
        ledger.tell(grid.place, told, "Change any that is wrong on the Fault tree page.")
    return moved


def _words(texts: set[str], study: Study) -> set[str]:
    """Written out, since a code could as well be an expert's initials."""
    answers, names = Answers(study), {term.term: term.name.casefold() for term in study.scale}
    said = ((answers.said(text).term, text.casefold()) for text in texts)
    return {term for term, text in said if term and names[term] in text}
