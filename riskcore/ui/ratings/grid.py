"""The events-by-experts grid. Streamlit's own editor cannot colour the cells it edits."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from riskcore.analysis import sources
from riskcore.content.wording import chance, counted, listed, shortened
from riskcore.drawing import palette
from riskcore.elicitation.panel import ordered_terms, term_figure
from riskcore.sheets.cells import clean, fold
from riskcore.study import edits
from riskcore.study.errors import Problem, StudyError, refuse, suggest
from riskcore.study.model import Event, Study, Term
from riskcore.study.numbers import number_text
from riskcore.study.validation import checked
from riskcore.ui.shared import widgets
from riskcore.ui.shared.component import component
from riskcore.ui.shared.tab import Tab, current

# With more experts than this, whole words no longer fit across a projector.
_MOST_EXPERTS_IN_WORDS = 6
# By event and expert, so that a refusal stays while the user types on elsewhere.
Refused = dict[tuple[str | None, str | None], Sequence[Problem]]
_PASTED = (None, None)
# Its event (None outside the grid), its expert (None for the fixed probability), and its value.
Cell = dict[str, Any]


def ratings_grid(events: Sequence[Event]) -> None:
    tab = current()
    study, key = tab.study, tab.key("ratings-grid")
    refused: Refused = {}
    widgets.watch_component(key, lambda state: _save(tab, state, refused), "an entry in the grid")
    terms, sourced = ordered_terms(study), sources.resolve(study)
    in_words = len(study.experts) <= _MOST_EXPERTS_IN_WORDS

    def result(event: Event) -> str:
        if event.id in sourced:
            return chance(sourced[event.id].figure)
        return "needs weights" if study.ratings.get(event.id) else "not rated"

    data = {
        "events": [
            {"id": e.id, "name": shortened(e.name, 160), "detail": e.id if e.description else ""}
            for e in events
        ],
        "experts": [
            {"id": x.id, "name": shortened(x.role or x.id, 40), "detail": x.id if x.role else ""}
            for x in study.experts
        ],
        "terms": [
            {
                "code": term.term,
                "name": shortened(term.name if in_words else term.term, 24),
                "words": shortened(term.label, 40),
                "colour": palette.translucent(colour, 0.5),
                "meaning": f"{term.name}: {chance(term_figure(term, '', study) or 0)}",
            }
            for term, colour in zip(terms, palette.ramp(len(terms)), strict=True)
        ],
        "values": [
            {
                "cells": [
                    *(study.ratings.get(e.id, {}).get(x.id, "") for x in study.experts),
                    number_text(e.probability),
                ],
                "result": result(e),
            }
            for e in events
        ],
        "done": tab.memory.get("ratings done", {}),
    }
    component("grid", Path(__file__).parent)(key=key, data=data, on_edits_change=lambda: None)


def _save(tab: Tab, state: dict[str, Any], refused: Refused) -> None:
    sent = state.get("edits") or {"sender": "", "list": []}
    done = tab.memory.get("ratings done", {})
    last = done["number"] if done.get("sender") == sent["sender"] else 0
    study, summaries, pastes = tab.study, [], []
    for edit in (edit for edit in sent["list"] if edit["number"] > last):
        tab.memory["ratings done"] = {"sender": sent["sender"], "number": edit["number"]}
        cell = edit["cells"][0]
        place = _PASTED if edit["how"] == "pasted" else (cell["event"], cell["expert"])
        refused.pop(place, None)
        try:
            if place == _PASTED:
                study, summary = pasted(study, edit["cells"])
                pastes.append(f"{summary}.")
            else:
                study, summary = _entered(study, cell, edit["how"])
        except StudyError as error:
            refused[place] = error.problems
        else:
            summaries.append(summary)
    several = f"Changed {counted(len(summaries), 'rating')}"
    if summaries and tab.commit(study, summaries[0] if len(summaries) == 1 else several):
        tab.toasts += pastes
    refuse(problem for problems in reversed(refused.values()) for problem in problems)


def pasted(study: Study, cells: Sequence[Cell]) -> tuple[Study, str]:
    """All or nothing: in a block with a stray cell, the rest are often one place out."""
    inside, problems = [cell for cell in cells if cell["event"] is not None], []
    if outside := [f"“{c['value']}”" for c in cells if c["event"] is None and clean(c["value"])]:
        message = f"{counted(len(outside), 'cell')} fell outside the grid: {listed(outside, 8)}."
        mend = "Copy only the ratings, and paste at the cell where the first belongs."
        problems.append(Problem(message, mend))
    for cell in inside:
        try:
            study, _ = _entered(study, cell, "pasted")
        except StudyError as error:
            problems.extend(error.problems)
    if problems:
        raise StudyError(Problem("Nothing in the pasted block was saved."), *problems)
    summary = f"Pasted {counted(sum(bool(cell['expert']) for cell in inside), 'rating')}"
    if fixed := sum(not cell["expert"] for cell in inside):
        summary += f", and {counted(fixed, 'cell')} under “Or fixed”, which overrides ratings"
    return study, summary


def _entered(study: Study, cell: Cell, how: str) -> tuple[Study, str]:
    event, expert, text = edits.find_event(study, cell["event"]), cell["expert"], cell["value"]
    try:
        if expert is None:
            fixed = edits.change_event(study, event.id, probability=widgets.typed_number(text))
            return checked(fixed), f"Changed the fixed probability of {event.label}"
        code = text if how == "chosen" else term_meant(study.scale, text, how == "typed")
    except StudyError as error:
        whose = next((x.role or x.id for x in study.experts if x.id == expert), "fixed probability")
        place = f"{shortened(event.name, 60)}, {shortened(whose, 40)}"
        raise StudyError(*(replace(problem, place=place) for problem in error.problems)) from None
    did = f"rated {event.label} as {code}" if code else f"abstained on {event.label}"
    return edits.rate(study, [(event.id, expert, code)]), f"{expert} {did}"


def term_meant(scale: Sequence[Term], text: str, may_be_cut_short: bool) -> str:
    """The code of the one term that a code or words stand for; blank for an abstention.

    A whole code or name comes before one that merely starts so: M is not ML, nor Medium low.
    """
    text, folded = clean(text), fold(clean(text))
    found = [term for term in scale if text and text in (term.term, term.label)]
    if not found and folded in ("", "–", "—"):
        return ""
    names = [(term, (fold(term.term), fold(term.label))) for term in scale]
    found = found or [term for term, own in names if folded in own]
    if not found and may_be_cut_short:
        found = [term for term, own in names if any(name.startswith(folded) for name in own)]
    if len(found) == 1:
        return found[0].term
    if found:
        choices = ", ".join(f"{t.term} ({t.label})" if t.label else t.term for t in found)
        raise StudyError.of(f"“{text}” could be any of {choices}.", "Say which.")
    codes = ", ".join(term.term for term in scale)
    mend = suggest(text, (term.name for term in scale), f"Use {codes}, or their words.")
    raise StudyError.of(f"“{text}” is not on the scale.", mend)
