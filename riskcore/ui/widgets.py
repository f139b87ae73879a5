"""Inputs that save themselves, and the small pieces that every page is made of."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from inspect import signature
from typing import Any

import streamlit as st

from riskcore.study import edits
from riskcore.study.errors import Problem, StudyError
from riskcore.study.model import Study
from riskcore.study.numbers import parse_number
from riskcore.ui.tab import Watch, current
from riskcore.ui.text import plain

_MOST_LINES = 8


def answer(sentence: str) -> None:
    """The one plain sentence that a results page leads with."""
    with st.container(key="answer"):
        st.markdown(plain(sentence))


def note(text: str) -> None:
    if text:
        st.caption(plain(text))


def bullets(lines: Sequence[object], most: int = _MOST_LINES) -> str:
    shown = [f"- {plain(str(line))}" for line in lines[:most]]
    more = [f"- and {len(lines) - most:,} more"] if len(lines) > most else []
    return "\n".join(shown + more) if len(lines) > 1 else plain(str(lines[0]))


def show_problems(problems: Sequence[Problem], lead: str = "", most: int = _MOST_LINES) -> None:
    if problems:
        st.error(f"{lead}\n\n{bullets(problems, most)}".strip(), icon=":material/error:")


def row(**options: Any) -> AbstractContextManager[Any]:
    return st.container(horizontal=True, **{"vertical_alignment": "bottom", **options})


def how_computed(markdown: str) -> None:
    with st.expander("How this is computed", icon=":material/function:"):
        st.markdown(markdown)


def sections(name: str, *labels: str) -> str:
    """Tabs of which only the chosen one is computed. The choice survives a reload.

    An action can move on to another by putting its label in the tab's memory as "next view".
    """
    if (wanted := current().memory.pop("next view", None)) in labels:
        st.session_state[name] = wanted
    chosen = st.segmented_control(
        "View",
        labels,
        default=labels[0],
        required=True,
        key=name,
        bind="query-params",
        label_visibility="collapsed",
    )
    return chosen or labels[0]


def button(label: str, action: Callable[[], object], **options: Any) -> None:
    """A button whose action runs before the page is drawn; a StudyError is shown, not raised."""
    st.button(label, on_click=current().act, args=(action,), **options)


def edit_button(label: str, edit: Callable[[Study], Study], summary: str, **options: Any) -> None:
    tab = current()
    button(label, lambda: tab.commit(edit(tab.study), summary), **options)


def saved_input(
    widget: Callable[..., Any],
    label: str,
    name: str,
    stored: Any,
    edit: Callable[[Study, Any], Study],
    summary: str,
    **options: Any,
) -> None:
    """A bound input whose value is part of the study."""
    tab = current()
    bound_input(
        widget,
        label,
        name,
        stored,
        lambda value: tab.commit(edit(tab.study, value), summary),
        **options,
    )


def bound_input(
    widget: Callable[..., Any],
    label: str,
    name: str,
    stored: Any,
    save: Callable[[Any], object],
    **options: Any,
) -> None:
    """A widget that shows a stored value and saves each change. A refused one stays, explained."""
    tab = current()
    key = tab.key(name)
    watch = tab.watches.get(key)
    if watch is None or watch.stored != stored or key not in st.session_state:
        if key not in st.session_state or st.session_state[key] != stored:
            st.session_state[key] = stored
        watch = tab.watches[key] = Watch(stored, save, stored)
    watch.on_change = save
    widget(label, key=key, **options, **_as_default(widget, st.session_state[key], options))
    show_problems(watch.problems, "**Not saved.**")


def _as_default(widget: Callable[..., Any], value: Any, options: dict[str, Any]) -> dict[str, Any]:
    """Streamlit sends a value from the session to the browser only once. A widget that is drawn
    later than that starts from its default and reports it, which would be saved as an edit."""
    accepted = signature(widget).parameters
    if "index" in accepted:
        choices = list(options["options"])
        return {"index": choices.index(value) if value in choices else None}
    if isinstance(options.get("min_value"), float):
        value = float(value)  # a setting's own default may be a whole number
    return {"default" if "default" in accepted else "value": value}


def setting(widget: Callable[..., Any], label: str, name: str, **options: Any) -> None:
    saved_input(
        widget,
        label,
        f"setting-{name}",
        getattr(current().study.settings, name),
        lambda study, value: edits.with_settings(study, **{name: value}),
        f"Changed the {name.replace('_', ' ')}",
        **options,
    )


def typed_number(text: str) -> float | None:
    try:
        return parse_number(text) if text.strip() else None
    except ValueError as error:
        raise StudyError(Problem(f"“{text}” cannot be read.", str(error))) from None
