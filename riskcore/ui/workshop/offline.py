"""Answers that do not come from a phone: typed in by the facilitator, or given on a form."""

from collections.abc import Mapping, Sequence
from functools import partial

import streamlit as st

from riskcore.analysis.views.naming import event_names
from riskcore.content.wording import counted, file_name, listed
from riskcore.elicitation.questions import question
from riskcore.formats.online_form import given_terms, round_answers
from riskcore.study.errors import StudyError
from riskcore.study.model import Answer, Event, InNumbers, Kind, Round
from riskcore.ui.shared import online_form, widgets
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.text import plain
from riskcore.workshop import asking, numbers, rounds
from riskcore.workshop.rating_form import read_forms, write_forms


def offline_answers(held: Round, events: Sequence[Event]) -> None:
    with st.expander("Enter an answer for someone", icon=":material/edit_note:", key="enter-for"):
        _enter(held, events)
    with st.expander(
        "Excel forms, for use without a network", icon=":material/table_view:", key="forms"
    ):
        _forms(held)
    with st.expander("Google Forms or Microsoft Forms", icon=":material/ballot:", key="online"):
        online_form.questions(events)
        _export(held)


def _enter(held: Round, events: Sequence[Event]) -> None:
    tab = current()
    experts = {expert.identity: expert.label for expert in tab.study.experts}
    called = event_names(tab.study)
    names = {event.identity: called[event.id] for event in events}
    here = rounds.position(list(events), held) if held.led_to else 0
    keys = {field: f"{field}-for-{held.number}" for field in ("expert", "reason")}
    keys["event"] = f"event-for-{held.number}-{here}"

    fields: dict[str, str] = {}  # the keys of the three numbers, if they are asked for

    def save() -> None:
        given = {field: st.session_state[key] for field, key in keys.items()}
        if asks:
            typed = {name: st.session_state[key].strip() for name, key in fields.items()}
            given |= {"term": "", "numbers": _numbers(typed, given["term"], kind, asks)}
        if None in given.values():
            raise StudyError.of(
                "The answer is not complete.", "Choose an expert, an event and a rating."
            )
        tab.workshops.answer(
            tab.revision, held.number, [Answer(**given)], shown, asks.unit if asks else ""
        )
        tab.toasts.append(f"Saved the answer of {experts[given['expert']]}.")
        # Cleared, so that it does not stay on the screen; and on to that expert's next event.
        st.session_state[keys["term"]] = False if asks else None
        st.session_state.update(dict.fromkeys([keys["reason"], *fields.values()], ""))
        later = list(names)[list(names).index(given["event"]) + 1 :]
        if later and not held.led_to:
            st.session_state[keys["event"]] = later[0]

    with widgets.row():
        widgets.choose("Expert", experts, None, key=keys["expert"], width=200)
        chosen = widgets.choose("Event", names, here, key=keys["event"], width=280)
        kind, asks = held.kinds.get(chosen, ""), held.numbers.get(chosen)
        shown = asking.shown_kind(kind, asks)
        # A word picked for one question does not carry over to the other.
        keys["term"] = f"term-for-{held.number}-{kind}"
        if asks:
            for name in numbers.FIELDS:
                fields[name] = f"{name}-for-{held.number}-{shown}-{asks.unit}"
                st.text_input(name, key=fields[name], width=150)
            keys["term"] = f"abstains-for-{held.number}"
            st.checkbox(rounds.CANNOT_JUDGE, key=keys["term"])
        else:
            terms = asking.worded(tab.study, kind) | {"": rounds.CANNOT_JUDGE}
            label = question(kind, held.period) if kind else "Rating"
            widgets.choose(label, terms, None, key=keys["term"], width=290 if kind else 160)
        st.text_input("Reason", key=keys["reason"], max_chars=rounds.LONGEST_REASON, width=190)
        widgets.button("Save answer", save)
    if asks:
        st.caption(
            plain(f"{asking.wording(kind, asks, held.period)} {numbers.example(kind, asks)}")
        )


def _numbers(typed: Mapping[str, str], abstains: bool, kind: Kind, asks: InNumbers) -> list[float]:
    if abstains and not any(typed.values()):
        return []
    if abstains or not all(typed.values()):
        mend = f"Give all three numbers, or none and tick “{rounds.CANNOT_JUDGE}”."
        raise StudyError.of("The answer is not complete.", mend)
    given = [0.0] * len(typed)
    for name, place in numbers.FIELDS.items():
        try:
            given[place] = numbers.parse(typed[name], kind, asks)
        except ValueError as error:
            raise StudyError.of(f"“{name}” cannot be “{typed[name]}”.", str(error)) from None
    return given


def _forms(held: Round) -> None:
    tab = current()
    revision = tab.revision
    name = file_name(f"forms round {held.number} {tab.study.settings.title}", "zip")
    content = partial(write_forms, revision.study_id, revision.study, held)
    widgets.download("Download a form for each expert", content, name)
    key = tab.key(f"returned-{tab.memory.setdefault('form imports', 0)}")
    files = st.file_uploader("Returned forms", "xlsx", accept_multiple_files=True, key=key)
    if not files:
        return
    names = [file.name for file in files]
    contents = {
        f.name if names.count(f.name) == 1 else f"{f.name} ({n})": f.getvalue()
        for n, f in enumerate(files, 1)
    }
    try:
        forms = read_forms(contents, revision.study_id, revision.study, held)
    except StudyError as error:
        widgets.show_problems(error.problems, "**Nothing was imported.**")
        return
    given = {(answer.event, answer.expert) for answer in held.answers}
    lines = []
    for form in forms:
        replaced = sum((answer.event, answer.expert) in given for answer in form.answers)
        lines.append(
            f"{form.expert.label}: {counted(len(form.answers), 'answer')}"
            + (f", replacing {replaced} given earlier" if replaced else "")
            + (
                f"; {form.passed_over} more on events no longer in the round"
                if form.passed_over
                else ""
            )
        )
    st.markdown(widgets.bullets(lines))
    if unread := [text for form in forms for text in form.unread]:
        st.warning(widgets.bullets(unread, most=30))

    def take() -> None:
        tab.workshops.answer(tab.revision, held.number, [a for form in forms for a in form.answers])
        tab.memory["form imports"] += 1
        tab.toasts.append(f"Imported {counted(len(forms), 'form')}.")

    widgets.button("Import these answers", take, type="primary")


def _export(held: Round) -> None:
    tab = current()
    if not (read := online_form.export(tab.study.but(ratings={}))):
        return
    reading, ledger = read
    if reading.study.scale != tab.study.scale:
        st.error(
            "**Nothing was imported.** The form's words are not those of this round. Ask again "
            "with the questions above, or import it on the Ratings page."
        )
        return
    given = given_terms(reading, ledger)
    answers, others = round_answers(reading.study, held, given)
    earlier = {(answer.event, answer.expert): answer.term for answer in held.answers}
    lines = []
    for expert in reading.study.experts:
        own = [answer for answer in answers if answer.expert == expert.identity]
        replaced = sum((answer.event, answer.expert) in earlier for answer in own)
        lines += [
            f"{expert.label}: {counted(len(own), 'answer')}"
            + (f", replacing {replaced} given earlier" if replaced else "")
        ] * bool(own)
    if others:
        how = " by online form" * bool(held.numbers or tab.study.items)
        lines.append(f"Left out, since this round does not ask about them{how}: {listed(others)}.")
    st.markdown(widgets.bullets(lines or ["There are no answers in it."], most=30))

    def take() -> None:
        study = reading.noted.but(ratings=tab.study.ratings)
        if study != tab.study and not tab.commit(study, f"Read {reading.source}"):
            return
        # Saving gives each newcomer an identity.
        tab.workshops.answer(tab.revision, held.number, round_answers(tab.study, held, given)[0])
        online_form.clear_export()
        tab.toasts.append(f"Imported {counted(len(answers), 'answer')}.")

    widgets.button("Import these responses", take, type="primary", disabled=not answers)
