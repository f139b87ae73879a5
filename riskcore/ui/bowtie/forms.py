"""Editing an event tree."""

import streamlit as st

from riskcore.sheets.cells import Row
from riskcore.sheets.table_format import read_pairs
from riskcore.study import edits
from riskcore.study.bowtie import event_trees
from riskcore.study.bowtie.records import Initiator, Outcome, Question
from riskcore.study.model import Study
from riskcore.study.numbers import number_text
from riskcore.study.spoken import parse_frequency
from riskcore.ui.shared import study_tables, widgets
from riskcore.ui.shared.tab import current

_QUESTIONS = {
    "top": "Top event",
    "description": "Question",
    "branches": ("Branches", "Such as yes=10%; no=90%. With an event to follow: fails; works"),
    "after": ("Only after", "Earlier answers, such as Q1=no. Blank: on every path."),
    "event": ("Follows event", "The first branch is taken when this event or gate occurs."),
    "barrier": ("Barrier fails on", "For a barrier: the branch on which it has failed."),
    "sample_size": (
        "Worth trials",
        "How many observations the probabilities are worth. Blank: they are exact.",
    ),
    "counts": ("Seen", "Observed counts, such as yes=1; no=12"),
}
_OUTCOMES = {
    "top": "Top event",
    "description": "Outcome",
    "when": ("When", "Answers, such as Q1=yes; Q2=no"),
    "consequence": (
        "Consequence",
        "A number, a range such as 5..10, a product such as 100..200 * 20%, or “fire”. "
        "Blank: unassessed.",
    ),
}


def add_question_form(top: str) -> None:
    tab = current()
    events = widgets.labels(event for event in tab.study.events if event.id != top)
    answers = {
        f"{q.id}={b}": f"{q.name}: {b}"
        for q in tab.study.questions
        if q.top == top
        for b in q.branches
    }

    def add() -> None:
        name = widgets.required("question-name", "The question has no name.")
        text, after, event, is_barrier = widgets.entered(
            "question", "branches", "after", "event", "barrier"
        )
        branches = read_pairs(Row({"branches": text}, ""), "branches", float)
        branches = dict.fromkeys(branches) if event else branches
        key = edits.free_id("Q", (question.id for question in tab.study.questions))
        condition = dict(answer.split("=") for answer in after)
        new = Question(
            id=key,
            top=top,
            description=name,
            branches=branches,
            after=condition,
            event=event or "",
            barrier=next(iter(branches), "") * is_barrier,
        )
        if tab.commit(
            tab.study.but(questions=[*tab.study.questions, new]), f"Added the question {name}"
        ):
            st.session_state["question-name"] = ""

    with st.form("question"):
        with widgets.row():
            st.text_input(
                "What happens next?", key="question-name", placeholder="Such as: It ignites"
            )
            st.text_input("Branches", "yes=10%; no=90%", key="question-branches")
            widgets.choose_many(
                "Only after", answers, key="question-after", placeholder="On every path"
            )
        with widgets.row():
            label = "Or take the first branch when this event occurs"
            widgets.choose(label, events, None, key="question-event")
            st.checkbox("A barrier, whose first branch is its failure", key="question-barrier")
            widgets.submit("Add question", add)


def _with_outcomes(study: Study, top: str) -> Study:
    outcomes, names = list(study.outcomes), {q.id: q.name for q in study.questions}
    for path in event_trees.paths(study, top):
        if not any(o.top == top and event_trees.matches(path, o.when) for o in study.outcomes):
            key = edits.free_id("O", [*(o.id for o in outcomes), *(e.id for e in study.events)])
            description = ", ".join(
                f"{names[question]}: {answer}" for question, answer in path.items()
            )
            outcomes.append(Outcome(id=key, top=top, description=description, when=path))
    return study.but(outcomes=outcomes)


def editor(top: str) -> None:
    study = current().study

    def set_frequency(study: Study, text: str) -> Study:
        frequency = Row({"frequency": text.strip()}, "").parsed("frequency", parse_frequency)
        own = [] if frequency is None else [Initiator(top=top, frequency=frequency)]
        return study.but(initiators=[*(i for i in study.initiators if i.top != top), *own])

    add_question_form(top)
    study_tables.table("questions", _QUESTIONS, 4)
    with widgets.row():
        st.subheader("Outcomes", anchor=False, width="content")
        widgets.edit_button(
            "Add one for each unnamed path", lambda s: _with_outcomes(s, top), "Added outcomes"
        )
        st.space("stretch")
        stored = number_text(next((i.frequency for i in study.initiators if i.top == top), None))
        widgets.saved_input(
            "Initiator's frequency a year",
            f"frequency-{top}",
            stored,
            set_frequency,
            "Changed the initiator's frequency",
            placeholder="Blank: from the tree",
            width=220,
        )
    study_tables.table("outcomes", _OUTCOMES)
