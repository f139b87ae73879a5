"""The part of a basic event's panel that asks for its kind and its figure."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import streamlit as st

from riskcore.analysis import sources
from riskcore.analysis.dependencies import Expansion
from riskcore.analysis.dimensions import AT_ONCE, at_once
from riskcore.analysis.quantified_tree import QuantifiedTree
from riskcore.analysis.views.kinds import read_back, time_text
from riskcore.content.headings import KIND_NAMES
from riskcore.elicitation.questions import question
from riskcore.study import edits, kinds
from riskcore.study.errors import StudyError
from riskcore.study.model import Event, Kind, Study
from riskcore.study.numbers import number_text, plain_figures, reading_note, whole_inverse
from riskcore.study.spoken import parse_chance, parse_frequency, parse_hours
from riskcore.tree.solver import TooLargeError
from riskcore.ui.fault_tree import proposals
from riskcore.ui.shared import results, widgets
from riskcore.ui.shared.tab import current

_EXAMPLES: dict[Kind, str] = {
    "occurs": "“twice a year”, “once in 20 years” or 0.05",
    "on-demand": "“1 in 100”, 1% or 0.01",
    "": "0.01, 5% or 1e-6",
}


def kind_choice(event: Event) -> None:
    tab = current()
    is_older = tab.study.settings.curve != "stated"
    widgets.bound_input(
        "This cause",
        f"cause-kind-of-{event.id}",
        event.implied_kind or ("" if is_older else None),
        partial(proposals.commit_kind, event),
        widget=st.radio,
        names={kind: name for kind, name in KIND_NAMES.items() if kind or is_older},
        is_part_of_study=True,
        horizontal=True,
        help="A leak occurs: it happens now and then. A trip fails on demand: it matters only when "
        "something else calls on it. So does a condition, such as people being present.",
    )
    if not kinds.uses_kinds(tab.study):
        proposals.review_button(
            "Propose kinds for all causes", type="tertiary", icon=":material/checklist:"
        )
        return
    kind, reason = kinds.proposals(tab.study)[event.id]
    if kind == event.implied_kind:
        widgets.note(f"As proposed: {reason}.")
    else:
        widgets.note(f"Its place suggests “{KIND_NAMES[kind]}”: {reason}.")


def figure_fields(event: Event) -> None:
    study, kind = current().study, event.implied_kind

    def edit(study: Study, text: str) -> Study:
        own = edits.find_event(study, event.id)
        if own.implied_kind != kind:  # the kind was clicked in the same moment
            raise StudyError.of("The question changed while you typed.", "Type it again.")
        if (figure := _typed_figure(text, kind)) is None:
            own = own if own.test_interval_hours else own.but(frequency=None)
            return edits.change_event(
                study, event.id, kind=kind, probability=None, frequency=own.frequency
            )
        if own.test_interval_hours:
            current().notes.append("That takes the place of its proof testing.")
        typed = edits.with_figure(own, figure, is_yearly=own.occurs).but(applies=own.applies)
        return edits.with_events(study, [typed if e.id == own.id else e for e in study.events])

    widgets.saved_input(
        question(kind, "") if kind else "Fixed probability",
        f"{kind}-figure-of-{event.id}",
        _stored_text(study, event),
        edit,
        f"Edited {event.label}",
        placeholder="Blank: from its proof testing"
        if event.test_interval_hours
        else "Blank: the experts rate it",
        help=f"Such as {_EXAMPLES[kind]}. It takes the place of the ratings, which are kept.",
    )
    if kind or event.is_typed or any(row.item == event.id for row in study.estimates):
        widgets.note(read_back(study, event) or f"Or type it, such as {_EXAMPLES[kind]}.")
    if event.is_typed or event.source:
        widgets.saved_input(
            "Source of this figure",
            f"source-of-{event.id}",
            event.source,
            lambda study, text: edits.change_event(study, event.id, source=text.strip()),
            f"Edited {event.label}",
            placeholder="Such as: maintenance log",
        )


def time_fields(event: Event) -> None:
    if event.occurs:
        is_needed = event.id in results.derived("lacking durations", _lacking_durations)
        if is_needed or event.duration_hours:
            _duration(event, is_needed=is_needed)
        else:
            with st.expander("Duration", key=f"lasts-{event.id}"):
                _duration(event, is_needed=False)
    elif event.implied_kind:
        with st.expander("Proof testing", key=f"tested-{event.id}"):
            _proof_testing(event)


def _lacking_durations() -> set[str]:
    tab, analysis = current(), results.analysis()
    with suppress(TooLargeError):  # the check says that it could not look
        if analysis and analysis.has_frequency:
            network = analysis.quantified
        elif any(problem.mend == AT_ONCE for problem in results.missing()):
            network = QuantifiedTree(Expansion(tab.study), tab.top)
        else:
            return set()
        return {event.id for events in at_once(network) for event in events}
    return set()


def _duration(event: Event, *, is_needed: bool) -> None:
    widgets.saved_input(
        "How long until it is put right?",
        f"duration-of-{event.id}",
        time_text(event.duration_hours),
        lambda study, text: edits.change_event(
            study, event.id, kind="occurs", duration_hours=_typed_hours(text) or None
        ),
        f"Edited {event.label}",
        placeholder="Such as: 8 hours, or 3 days",
    )
    st.caption(
        "**Needed here:** another cause must occur meanwhile, and neither has a duration yet."
        if is_needed
        else "Needed only where something else must occur meanwhile, as when two pumps are down."
    )


def _proof_testing(event: Event) -> None:
    """A form, since neither figure means anything without the other."""
    tab = current()
    form = tab.key(f"test-{event.id}-{event.frequency}-{event.test_interval_hours}")

    def save() -> None:
        rate, interval = widgets.entered(form, "rate", "interval")
        frequency, hours = _typed(rate, parse_frequency), _typed_hours(interval)
        has_data = any(m.event == event.id and m.model == "poisson" for m in tab.study.data)
        if hours is None or (frequency is None and not has_data):
            raise StudyError.of(
                "Proof testing needs both figures.",
                "Say how often it fails unseen, and the time between tests.",
            )
        was_typed = edits.find_event(tab.study, event.id).probability is not None
        if set_to(frequency, hours, probability=None) and was_typed:
            tab.notes.append("That takes the place of its typed chance. Check its source.")

    def set_to(frequency: float | None, hours: float | None, **more: None) -> bool:
        study = edits.change_event(
            tab.study,
            event.id,
            kind="on-demand",
            frequency=frequency,
            test_interval_hours=hours,
            **more,
        )
        return tab.commit(study, f"Edited the proof testing of {event.label}")

    st.caption("For a failure that stays hidden until a test finds it.")
    with st.form(form, border=False):
        st.text_input(
            "How often does it fail unseen?",
            _frequency_text(event.frequency),
            key=f"{form}-rate",
            placeholder="Such as: once in 20 years",
        )
        st.text_input(
            "Time between tests",
            time_text(event.test_interval_hours),
            key=f"{form}-interval",
            placeholder="Such as: 6 months",
        )
        with widgets.row():
            widgets.submit("Use these", save, type="secondary")
            if event.test_interval_hours:
                widgets.submit("Remove them", lambda: set_to(None, None), type="tertiary")


def _typed(text: str, parse: Callable[[str], float]) -> float | None:
    if not text.strip():
        return None
    try:
        value = parse(text)
    except ValueError as error:
        raise StudyError.of(f"“{text}” cannot be read.", str(error)) from None
    if doubt := reading_note(text, value):
        current().notes.append(doubt)
    return value


def _typed_hours(text: str) -> float | None:
    """Six hours and six months are a thousandfold apart, so a bare number is not taken."""
    if re.fullmatch(r"[\d\s.,eE+-]*[1-9][\d\s.,eE+/-]*", plain_figures(text)):
        number = text.strip()
        raise StudyError.of(f"“{number}” has no unit.", f"Write {number} hours, days or months.")
    return _typed(text, parse_hours)


def _typed_figure(text: str, kind: Kind) -> float | None:
    """An answer to the other question is named as that."""
    is_yearly = kind == "occurs"
    try:
        return _typed(text, parse_frequency if is_yearly else parse_chance)
    except StudyError as error:
        if "two things" in error.problems[0].mend:
            raise
        message, mend = f"“{text}” cannot be read.", f"Write it like {_EXAMPLES[kind]}"
        with suppress(ValueError):
            (parse_chance if is_yearly else parse_frequency)(text)
            message = f"“{text}” is a {'chance, with no time' if is_yearly else 'frequency'}."
            mend += f", or choose “{KIND_NAMES['on-demand' if is_yearly else 'occurs']}”"
        raise StudyError.of(message, f"{mend}.") from None


def _stored_text(study: Study, event: Event) -> str:
    if not event.occurs:
        total = whole_inverse(event.probability) if event.implied_kind else 0
        return f"1 in {total}" if total else number_text(event.probability)
    if event.probability is not None and (own := sources.resolve(study).get(event.id)):
        return _frequency_text(own.figure)
    return _frequency_text(event.frequency)


def _frequency_text(frequency: float | None) -> str:
    if years := whole_inverse(frequency):
        return f"once in {years} years"
    return "" if frequency is None else f"{frequency:.6g} a year"
