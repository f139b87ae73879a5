"""The events-by-experts grid. Streamlit's own editor cannot colour the cells it edits."""

from collections.abc import Sequence
from typing import Any

from riskcore import sources
from riskcore.drawing import palette
from riskcore.elicitation.panel import ordered_terms, term_probability
from riskcore.formats.records import term_finder
from riskcore.formats.sheets import clean
from riskcore.study import edits
from riskcore.study.errors import Problem, StudyError, refuse
from riskcore.study.model import Event, Study
from riskcore.study.numbers import number_text
from riskcore.study.validation import checked
from riskcore.ui import widgets
from riskcore.ui.component import component
from riskcore.ui.tab import Tab, Watch, current
from riskcore.wording import chance, counted, shortened

# With more experts than this, whole words no longer fit across a projector.
_MOST_EXPERTS_IN_WORDS = 6


def ratings_grid(events: Sequence[Event]) -> None:
    tab = current()
    study, key = tab.study, tab.key("ratings-grid")
    watch = tab.watches.setdefault(key, Watch({}, lambda state: _save(tab, state)))
    terms, sourced = ordered_terms(study), sources.resolve(study)
    in_words = len(study.experts) <= _MOST_EXPERTS_IN_WORDS

    def result(event: Event) -> str:
        if event.id in sourced:
            return chance(sourced[event.id].probability)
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
                "colour": palette.translucent(colour, 0.5),
                "meaning": f"{term.name}: {chance(term_probability(term, study.settings))}",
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
    component("grid")(key=key, data=data, on_edits_change=lambda: None)
    widgets.show_problems(watch.problems, "**Not saved.**")


def _save(tab: Tab, state: dict[str, Any]) -> None:
    if not (sent := state.get("edits")):
        return
    done = tab.memory.get("ratings done", {})
    last = done["number"] if done.get("sender") == sent["sender"] else 0
    if sent["list"][-1]["number"] <= last:
        return
    tab.memory["ratings done"] = {"sender": sent["sender"], "number": sent["list"][-1]["number"]}
    study, summaries, problems = tab.study, [], list[Problem]()
    for edit in sent["list"]:
        if edit["number"] > last:
            try:
                study, summary = _apply(study, edit["event"], edit["expert"], edit["value"])
                summaries.append(summary)
            except StudyError as error:
                problems.extend(error.problems)
    if summaries:
        several = f"Changed {counted(len(summaries), 'rating')}"
        tab.commit(study, summaries[0] if len(summaries) == 1 else several)
    refuse(problems)


def _apply(study: Study, event_id: str | None, expert: str | None, value: str) -> tuple[Study, str]:
    if event_id is None:
        message = f"The pasted value “{value}” fell outside the grid."
        raise StudyError(Problem(message, "Check that the block starts at the right cell."))
    label = edits.find_event(study, event_id).label
    if expert is None:
        fixed = edits.change_event(study, event_id, probability=widgets.typed_number(value))
        return checked(fixed), f"Changed the fixed probability of {label}"
    value = term_finder(study.scale)(clean(value))
    summary = f"{expert} rated {label} as {value}" if value else f"{expert} abstained on {label}"
    return checked(edits.rate(study, [(event_id, expert, value)])), summary
