"""Trying changes."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from riskcore.analysis.result import Analysis
from riskcore.analysis.sensitivity import what_if
from riskcore.analysis.views import standing, units
from riskcore.analysis.views import what_if as report
from riskcore.analysis.views.naming import expert_names
from riskcore.content.wording import Yearly, share
from riskcore.drawing import look
from riskcore.elicitation.panel import ordered_terms
from riskcore.elicitation.weights import expert_weights
from riskcore.store.studies import Revision
from riskcore.study.errors import StudyError
from riskcore.study.graph import events_by_id
from riskcore.study.model import Change
from riskcore.study.numbers import number_text, reading_note
from riskcore.study.spoken import parse_chance, parse_frequency
from riskcore.ui.shared import results, widgets
from riskcore.ui.shared.charts import show_chart
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.tables import show_table
from riskcore.ui.shared.text import plain
from riskcore.ui.shared.tree_view import show_tree
from riskcore.ui.what_if.draft import actions, keep, tried

OPENING_FAILURE = 0.1  # of a new barrier
_KINDS = {
    "scale": "Scale the probability of",
    "frequency": "Set the frequency of",
    "probability": "Set the probability of",
    "remove": "Remove",
    "certain": "Make certain",
    "barrier": "Add a barrier after",
    "rating": "Change a rating of",
    "weight": "Change the weight of",
}
_FACTORS = (0, 0.01, 0.05, *(tenths / 10 for tenths in range(1, 11)), 1.25, 1.5, 2, 3, 5, 10, 100)


def trial(baseline: Analysis) -> None:
    # A large tree needs the whole page's run, for its progress bar and its Cancel button.
    if baseline.is_large:
        _view(baseline)
    else:
        _view_alone(baseline, current().revision)


@st.fragment
def _view_alone(baseline: Analysis, shown: Revision) -> None:
    """A slider redraws only this, unless the rest of the page has something new to show."""
    tab = current()
    tab.settle()
    tab.refresh()
    if tab.revision is not shown or tab.problems or tab.toasts or "next view" in tab.memory:
        st.rerun()
    _view(baseline)


def _view(baseline: Analysis) -> None:
    changes = tried()
    try:
        changed = what_if.outcome(baseline, changes)
        widgets.answer(
            report.scenario_summary(baseline, changed)
            if changes
            else "Add a change to see what it does. The study stays as it is until you apply it."
        )
    except StudyError as error:
        changed = baseline
        widgets.show_problems(
            error.problems, "**These changes leave no result, so the baseline is shown.**"
        )
    with widgets.row("center", wrap=False):
        _adder(baseline, changes)
    with st.container(horizontal=True, wrap=False, gap="medium"):
        with st.container(width=340, gap="xsmall"):
            for change in changes:
                _control(change, changes)
            if changes:
                actions(changes)
            else:
                st.caption(
                    "Your changes gather here, and can be saved as a scenario. A cause's "
                    "importance is the share of the risk that would go if it could not happen."
                )
        with st.container():
            if changed.ranks:
                show_chart(report.ranking_bars(baseline, changed), "The ranking and the baseline")
    if results.is_asked_for(baseline, "the tree's colours"):
        _tree(baseline, changed)
    table = partial(report.comparison_table, baseline, changed)
    widgets.fold("Every event, as a table", "compared", lambda: show_table(table()))


def _tree(baseline: Analysis, changed: Analysis) -> None:
    with widgets.row("center"):
        st.subheader("The tree, coloured by", anchor=False, width="content")
        colour = st.radio(
            "Colour the tree by",
            ["Change", "Importance in the what-if", "Importance at the baseline"],
            horizontal=True,
            label_visibility="collapsed",
        )
    before, after = standing.figures(baseline), standing.figures(changed)
    if colour == "Change":
        appearance = look.by_change(after, before)
    else:
        shares = (changed if colour == "Importance in the what-if" else baseline).shares
        appearance = replace(look.by_importance(after, shares), baseline=before)
    show_tree("what-if-tree", changed.study, changed.top.id, appearance)


def _target(change: Change) -> tuple[str, ...]:
    return (
        change.event,
        change.category,
        change.expert,
        *[change.barrier] * (change.kind == "barrier"),
    )


def lines(analysis: Analysis) -> dict[str, str]:
    """The events and gates that a new barrier could stand after."""
    own, names = events_by_id(analysis.study), report.called(analysis)
    return {
        e.id: names[e.id]
        for e in analysis.members
        if analysis.top.gate and e.applies != "no" and e.id in own
    }


def _suits(baseline: Analysis, kind: str, event: str) -> bool:
    """What occurs has a frequency, and cannot be certain. A proof-tested event has both figures."""
    own = baseline.events[event]
    if kind == "frequency":
        return own.occurs or own.test_interval_hours is not None
    if kind == "rating":
        return event in baseline.rated_events
    return not own.occurs or kind not in ("probability", "certain")


def _options(baseline: Analysis, kind: str) -> dict[str, str]:
    """The events and the categories that a kind of change can act on."""
    if kind == "barrier":
        return {f"event:{key}": label for key, label in lines(baseline).items()}
    events, names = list(baseline.adjustable), report.called(baseline)
    if kind in ("probability", "frequency", "certain"):
        events += [e.id for e in baseline.members if not e.gate and e.applies != "yes"]
    options = {f"event:{e}": names[e] for e in events if _suits(baseline, kind, e)}
    for name in baseline.category_shares if kind != "rating" else ():
        members = what_if.targets(baseline.study, Change(kind="remove", category=name))
        if all(_suits(baseline, kind, e) for e in members) and (members or kind != "frequency"):
            options[f"category:{name}"] = f"All {name} events"
    return options


def _adder(baseline: Analysis, changes: Sequence[Change]) -> None:
    study = baseline.study
    choose = partial(widgets.choose, label_visibility="collapsed")
    offered = {kind: _options(baseline, kind) for kind in _KINDS if kind != "weight"}
    kinds = {k: name for k, name in _KINDS.items() if offered.get(k, baseline.judged_events)}
    if "frequency" in kinds:
        kinds["scale"] = "Scale the likelihood of"
    kind = choose("What if we…", kinds, key="what-if-kind", width=230)
    fields: dict[str, Any] = {"kind": kind}
    if kind != "weight":
        field, _, name = choose("Event or category", offered[kind]).partition(":")
        fields[field] = name
    if kind in ("rating", "weight"):
        names, panel = expert_names(study), baseline.raters if kind == "weight" else study.experts
        experts = {expert.id: names[expert.id] for expert in panel}
        fields["expert"] = choose("Expert", experts, width=260)
    new = _opening_value(baseline, Change(**fields))
    widgets.button(
        "Add this change",
        lambda: keep([*(c for c in tried() if _target(c) != _target(new)), new]),
        type="secondary" if changes else "primary",
        icon=":material/add:",
    )


def _opening_value(baseline: Analysis, change: Change) -> Change:
    if change.kind == "scale":
        return change.but(value=0.5)
    if change.kind == "barrier":
        name = f"Barrier after {report.called(baseline)[change.event]}"
        return change.but(value=OPENING_FAILURE, barrier=name)
    found = baseline.sourced.get(change.event)
    if change.kind == "probability":
        return change.but(value=units.event_figure(baseline, change.event) if found else 0.01)
    if change.kind == "frequency":
        is_known = found and isinstance(found.figure, Yearly)
        return change.but(value=float(found.figure) if found and is_known else 0.01)
    if change.kind == "weight":
        return change.but(value=min(expert_weights(baseline.study)[change.expert], 0.99))
    return change.but(term=baseline.study.ratings.get(change.event, {}).get(change.expert, ""))


def _typed(text: str, parse: Callable[[str], float]) -> float:
    try:
        value = parse(text)
    except ValueError as error:
        raise StudyError.of(f"“{text}” cannot be read.", str(error)) from None
    current().notes += filter(None, [reading_note(text.removesuffix(" a year"), value)])
    return value


def _is_barrier(change: Change) -> bool:
    study = current().study
    events = events_by_id(study)
    return any(events[key].implied_kind == "on-demand" for key in what_if.targets(study, change))


def _control(change: Change, changes: Sequence[Change]) -> None:
    study, name = current().study, f"{change.kind}-{_target(change)}"

    def put(**values: Any) -> None:
        keep([c.but(**values) if is_same(c) else c for c in tried()])

    def is_same(other: Change) -> bool:
        """One barrier has one chance of failing, on all its lines."""
        is_twin = change.kind == other.kind == "barrier" and change.barrier == other.barrier
        return is_twin or _target(other) == _target(change)

    label = plain(report.target_name(study, change), 60)
    control = partial(widgets.bound_input, label, name, label_visibility="collapsed")

    def slider(names: dict[float, str]) -> None:
        control(change.value, lambda value: put(value=value), widget=st.select_slider, names=names)

    with st.container(border=True, gap="xsmall"):
        with widgets.row("center", wrap=False):
            st.markdown(plain(report.describe(study, change)), width="stretch")
            widgets.button(
                "Take back",
                lambda: keep([c for c in tried() if _target(c) != _target(change)]),
                key=f"drop-{name}",
                type="tertiary",
            )
        if what_if.is_overridden(study, change, changes):
            st.caption("No effect: another change fixes this event's figure.")
        if change.kind == "remove" and _is_barrier(change):
            st.caption("It then never fails. For the risk without a barrier, use “Make certain”.")
        if change.kind == "scale":
            slider({f: f"× {f:g}" for f in sorted({*map(float, _FACTORS), change.value or 0})})
        elif change.kind == "weight":
            # The expert's own share, unrounded, takes the place of the step that reads the same.
            own = min(expert_weights(study).get(change.expert, 0), 0.99)
            shares = [*(step / 100 for step in range(100)), own, change.value or 0]
            steps = sorted({share(value, 0): value for value in shares}.values())
            slider({value: share(value, 0) for value in steps})
        elif change.kind in ("probability", "barrier"):
            stored = number_text(float(f"{change.value or 0:.6g}"))
            control(stored, lambda text: put(value=_typed(text, parse_chance)))
        elif change.kind == "frequency":
            stored = f"{number_text(float(f'{change.value or 0:.6g}'))} a year"
            control(stored, lambda text: put(value=_typed(text, parse_frequency)))
            st.caption("Such as “2 a year” or “once in 50 years”.")
        elif change.kind == "rating":
            terms = {term.term: term.name for term in ordered_terms(study)} | {"": "Abstains"}
            control(change.term, lambda term: put(term=term), names=terms)
