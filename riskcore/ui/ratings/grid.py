"""The events-by-experts grid. Streamlit's own editor cannot colour the cells it edits."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from riskcore.analysis import sources
from riskcore.analysis.views.units import in_tree
from riskcore.content.headings import CURVE_NAMES
from riskcore.content.wording import chance_among, counted, listed, shortened
from riskcore.drawing import palette
from riskcore.elicitation.anchors import corrections
from riskcore.elicitation.curves import curve_for
from riskcore.elicitation.panel import ordered_terms
from riskcore.elicitation.questions import meaning_text, question
from riskcore.sheets.cells import clean, fold
from riskcore.study import edits
from riskcore.study.errors import Problem, StudyError, refuse, suggest
from riskcore.study.model import Event, Kind, Study, Term
from riskcore.study.numbers import number_text, percent_text, reading_note, whole_inverse
from riskcore.study.spoken import names_a_time, parse_chance, parse_frequency
from riskcore.study.validation import checked
from riskcore.ui.shared import widgets
from riskcore.ui.shared.component import WEB, component
from riskcore.ui.shared.tab import Tab, current

# With more experts than this, whole words no longer fit across a projector.
_MOST_EXPERTS_IN_WORDS = 6
# By event and expert, so that a refusal stays while the user types on elsewhere.
Refused = dict[tuple[str | None, str | None], Sequence[Problem]]
_KIND_ORDER = ("occurs", "on-demand", "")
_NO_KIND = "No kind yet: does it occur, or fail on demand?"
_PASTED = (None, None)
# Its event (None outside the grid), its expert (None for the fixed figure), and its value.
Cell = dict[str, Any]


def ratings_grid(events: Sequence[Event]) -> None:
    tab = current()
    study, key = tab.study, tab.key("ratings-grid")
    refused: Refused = {}
    widgets.watch_component(key, lambda state: _save(tab, state, refused), "an entry in the grid")
    terms, sourced = ordered_terms(study), sources.resolve(study)
    in_words = len(study.experts) <= _MOST_EXPERTS_IN_WORDS
    show = chance_among(in_tree(e, sourced[e.id].figure) for e in events if e.id in sourced)

    kinds = sorted({event.implied_kind for event in events}, key=_KIND_ORDER.index)
    is_plain = kinds == [""] and study.settings.curve == "onisawa"

    def asked(kind: Kind) -> dict[str, Any]:
        has_meanings = curve_for(kind, study.scale, study.settings) is not None
        return {
            "question": question(kind, study.settings.period) if kind or has_meanings else _NO_KIND,
            "meanings": {term.term: meaning_text(term, kind, study) for term in terms},
            "has_meanings": has_meanings,
        }

    data = {
        "is_plain": is_plain,
        "is_corrected": not corrections(study).keys().isdisjoint(kinds),
        "curve": CURVE_NAMES[study.settings.curve],
        "kinds": [{"kind": kind, **asked(kind)} for kind in kinds],
        "events": [
            {
                "id": e.id,
                "name": shortened(e.name, 160),
                "detail": e.id if e.description else "",
                "note": shortened(e.note, 600),
                "kind": e.implied_kind,
                "figure": "frequency" if e.occurs else "probability",
            }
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
                "words": shortened(term.name, 40),
                "colour": palette.translucent(colour, 0.38),
            }
            for term, colour in zip(terms, palette.ramp(len(terms)), strict=True)
        ],
        "values": [
            {
                "cells": [
                    *(study.ratings.get(e.id, {}).get(x.id, "") for x in study.experts),
                    fixed_text(e),
                ],
                "result": _result(study, e, sourced.get(e.id), show),
            }
            for e in events
        ],
        "done": tab.memory.get("ratings done", {}),
    }
    component("grid", Path(__file__).parent, WEB / "outbox.js")(
        key=key, data=data, on_edits_change=lambda: None
    )


def _result(
    study: Study, event: Event, found: sources.Sourced | None, show: Callable[[float], str]
) -> str:
    kind = event.implied_kind
    if found is None:
        if event.is_typed:  # a certainty, which is no frequency
            return "needs a frequency"
        if not study.ratings.get(event.id):
            return "not rated"
        if curve_for(kind, study.scale, study.settings):
            return "needs weights"
        return "needs meanings" if kind else "needs a kind"
    if kind != "on-demand":
        return show(found.figure)
    return f"{show(in_tree(event, found.figure))} on demand"


def fixed_text(event: Event) -> str:
    if event.frequency is not None:
        return f"{_short(event.frequency)} a year"
    if event.occurs and event.probability is not None:  # a bare number would pass for a frequency
        return f"{percent_text(event.probability)} chance"
    if (text := _short(event.probability)) == number_text(event.probability):
        return text
    return f"1 in {total}" if (total := whole_inverse(event.probability)) else text


def _short(figure: float | None) -> str:
    """A quotient's endless digits would not fit the cell. Left alone, it keeps them all."""
    return f"{figure:.3g}" if figure and float(f"{figure:.6g}") != figure else number_text(figure)


def with_fixed(event: Event, text: str) -> Event:
    """The event with a figure typed in the unit of its kind. A blank clears it."""
    if (text := text.strip()) == fixed_text(event):
        return event
    if not text:
        return event.but(kind=event.implied_kind, probability=None, frequency=None)
    # A proof-tested event is asked for its chance on demand, so only a stated time makes a rate.
    is_yearly = event.occurs or (bool(event.test_interval_hours) and names_a_time(text))
    try:
        figure = (parse_frequency if is_yearly else parse_chance)(text)
    except ValueError as error:
        raise StudyError.of(f"“{text}” cannot be read.", str(error)) from None
    return edits.with_figure(event, figure, is_yearly=is_yearly)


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
    fixed = sum(not cell["expert"] for cell in inside)
    blank = sum(bool(cell["expert"]) and not clean(cell["value"]) for cell in inside)
    words = len(inside) - fixed - blank
    parts = [counted(words, "rating")] * (words > 0 or not inside)
    parts += [counted(blank, "blank")] * bool(blank)
    parts += [f"{counted(fixed, 'cell')} under “Or fixed”, which overrides ratings"] * bool(fixed)
    summary = f"Pasted {', and '.join(parts)}"
    return study, summary


def _entered(study: Study, cell: Cell, how: str) -> tuple[Study, str]:
    event, expert, text = edits.find_event(study, cell["event"]), cell["expert"], cell["value"]
    figure = f"fixed {'frequency' if event.occurs else 'probability'}"
    try:
        if expert is None:
            typed = with_fixed(event, text)
            if doubt := reading_note(text, typed.frequency or typed.probability or 0):
                current().notes.append(doubt)
            if event.test_interval_hours and not typed.test_interval_hours:
                current().notes.append(f"That takes the place of {event.label}'s proof testing.")
            fixed = edits.with_events(study, [typed if e == event else e for e in study.events])
            return checked(fixed), f"Changed the {figure} of {event.label}"
        code = text if how == "chosen" else term_meant(study.scale, text, how == "typed")
    except StudyError as error:
        whose = next((x.role or x.id for x in study.experts if x.id == expert), figure)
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
