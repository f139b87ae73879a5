"""What the forms on the bow-tie share."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from riskcore.content.wording import counted, listed
from riskcore.elicitation.questions import question
from riskcore.study import edits
from riskcore.study.bowtie import threat_edits
from riskcore.study.bowtie.lines import Reading
from riskcore.study.bowtie.records import Outcome, Question
from riskcore.study.errors import StudyError
from riskcore.study.graph import bottom_up, events_by_id, occurring, top_events
from riskcore.study.model import Event, Kind, Measure, Study
from riskcore.study.names import namesakes
from riskcore.study.numbers import number_text, reading_note
from riskcore.study.spoken import parse_chance, parse_frequency
from riskcore.ui.shared import widgets
from riskcore.ui.shared.tab import current

_EXAMPLES = {True: "“twice a year” or “once in 20 years”", False: "“1 in 100” or 1%"}


def form(name: str) -> Any:
    """What was typed for another box, or before an edit, does not come back."""
    tab = current()
    return st.form(tab.key(f"{name}-{tab.memory['bow-tie forms']}"), border=False)


def save(edit: Callable[[Study], Study], summary: str) -> None:
    """Closes the dialog, or says in it why not."""
    tab = current()
    tab.settle()
    before, notes = tab.study, list(tab.notes)
    try:
        if (after := edit(before)) != before and tab.commit(after, summary):
            _tell_losses(before, after)
    except StudyError as error:
        tab.notes = notes
        widgets.show_problems(error.problems)
    else:
        st.rerun()


def _tell_losses(before: Study, after: Study) -> None:
    kept = {outcome.id for outcome in after.outcomes}
    lost = [f"“{outcome.name}”" for outcome in before.outcomes if outcome.id not in kept]
    if lost:
        current().toasts.append(f"Removed {listed(lost, 2)}. Undo takes it back.")
    if (count := len(before.questions) - len(after.questions) - 1) > 0:
        current().toasts.append(f"That also removed {counted(count, 'later question')}.")
    measures = {measure.id: _targets(measure) for measure in after.measures}
    if weakened := [f"“{m.name}”" for m in before.measures if measures.get(m.id, 0) < _targets(m)]:
        current().notes.append(
            f"A measure acted on what was removed, and now does less: {listed(weakened, 3)}. "
            "Undo takes it back."
        )


def _targets(measure: Measure) -> int:
    return len(measure.reductions) + len(measure.barrier_on) + len(measure.mitigations)


def buttons(main: str, *others: str) -> str:
    """The label of the one that was pressed. Enter presses the first."""
    with widgets.row():
        pressed = [main] * st.form_submit_button(main, type="primary")
        pressed += [label for label in others if label and st.form_submit_button(label)]
    return next(iter(pressed), "")


def named(text: str, what: str) -> str:
    if not text.strip():
        raise StudyError.of(f"The {what} has no name.", "Type one.")
    return text.strip()


def described(text: str, record: Question | Outcome | None, what: str) -> str:
    """A record that goes by its id keeps doing so."""
    return record.description if record and text == record.name else named(text, what)


def typed_figure(text: str, *, is_yearly: bool) -> float | None:
    if not text.strip():
        return None
    try:
        figure = (parse_frequency if is_yearly else parse_chance)(text)
    except ValueError as error:
        mend = (
            str(error) if "two things" in str(error) else f"Write it like {_EXAMPLES[is_yearly]}."
        )
        what = "frequency" if is_yearly else "chance"
        raise StudyError.of(f"“{text}” cannot be read as a {what}.", mend) from None
    if doubt := reading_note(text, figure):
        current().notes.append(doubt)
    return figure


def percent(chance: float | None) -> str:
    if chance is None:
        return ""
    return f"{100 * chance:.10g}%" if chance >= 1e-5 else number_text(chance)


def figure_text(event: Event) -> str:
    if not event.occurs:
        return percent(event.probability)
    return "" if event.frequency is None else f"{event.frequency:.10g} a year"


def figure_input(kind: Kind, text: str = "") -> str:
    return st.text_input(
        question(kind, "") if kind else "Probability",
        text,
        placeholder=f"Such as {_EXAMPLES[kind == 'occurs']}. Blank: the experts rate it",
    )


def with_figure(study: Study, key: str, text: str) -> Study:
    """Text that was left as it was changes nothing."""
    event = edits.find_event(study, key)
    if text.strip() == figure_text(event):
        return study
    if (figure := typed_figure(text, is_yearly=event.occurs)) is None:
        return edits.change_event(
            study, key, kind=event.implied_kind, probability=None, frequency=None
        )
    if event.test_interval_hours:
        current().notes.append("That takes the place of its proof testing.")
    typed = edits.with_figure(event, figure, is_yearly=event.occurs).but(applies=event.applies)
    return study.but(events=[typed if own.id == key else own for own in study.events])


@dataclass(frozen=True)
class NewBarrier:
    name: str
    chance: str
    owner: str
    existing: str | None

    def added(self, study: Study, note: str = "") -> tuple[Study, str]:
        """The study with it, and its event's id."""
        if self.existing:
            if self.name.strip() or self.chance.strip() or self.owner.strip():
                mend = "Clear the new barrier's fields, or the choice."
                raise StudyError.of("A new barrier is typed, and an existing one is chosen.", mend)
            return study, self.existing
        name = named(self.name, "barrier")
        twins = namesakes(study, name) or namesakes(study, threat_edits.failure_name(name))
        for twin in twins[:1]:
            current().notes.append(
                f"“{name}” is a second barrier beside “{twin.name}”, and fails independently. "
                "If they are one, undo this and choose the existing one."
            )
        chance = typed_figure(self.chance, is_yearly=False)
        return threat_edits.with_cause(
            study, name, "on-demand", probability=chance, owner=self.owner, note=note
        )


def new_barrier(top: str) -> NewBarrier:
    name = st.text_input("Barrier", placeholder="Such as: High-level trip")
    chance, owner = figure_input("on-demand"), st.text_input("Owner")
    existing = None
    if known := _known_barriers(current().study, top):
        existing = widgets.choose(
            "Or one that the study has",
            known,
            None,
            help="It stays one event: when it fails, it fails on every line.",
        )
    return NewBarrier(name, chance, owner, existing)


def _known_barriers(study: Study, top: str) -> dict[str, str]:
    events = events_by_id(study)
    keys = [key for own in top_events(study) for key in Reading(study, own).barriers()]
    keys += [question.event for question in study.questions if question.event]
    keys += [event.id for event in study.events if event.implied_kind == "on-demand"]
    # Another tree in which nothing occurs may be a safety system's.
    own, happening = {e.id for e in bottom_up(events, top)}, occurring(events, *events)
    keys += [key for key in top_events(study) if key not in own | happening]
    return event_names([events[key] for key in dict.fromkeys(keys) if key != top])


def event_names(events: list[Event]) -> dict[str, str]:
    is_distinct = len({event.name for event in events}) == len(events)
    return {event.id: event.name if is_distinct else event.label for event in events}
