"""Inputs that save themselves, and the small pieces that every page is made of."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import deepcopy
from functools import partial
from inspect import signature
from typing import Any, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from riskcore.content.wording import money
from riskcore.study import edits
from riskcore.study.errors import Problem, StudyError
from riskcore.study.model import Settings, Study
from riskcore.study.numbers import (
    currency_of,
    names_its_share,
    number_text,
    parse_amount,
    parse_number,
    parse_percentage,
    percent_text,
    reading_note,
)
from riskcore.ui.shared import navigation
from riskcore.ui.shared.tab import Watch, current
from riskcore.ui.shared.text import plain

_MOST_LINES = 8
T = TypeVar("T")


def answer(sentence: str, place: Any = st) -> None:
    """The one plain sentence that a results page leads with."""
    place.container(key="answer").markdown(plain(sentence))


def send_to(sentence: str, *pages: str) -> None:
    """The answer of a page that has nothing to show until something is done on others."""
    answer(sentence)
    for title in pages:
        navigation.link(title, f"Go to {title}")


def note(text: str) -> None:
    if text:
        st.caption(plain(text))


def bullets(lines: Sequence[object], most: int = _MOST_LINES) -> str:
    shown = [f"- {plain(str(line))}" for line in lines[:most]]
    more = [f"- and {len(lines) - most:,} more"] if len(lines) > most else []
    return "\n".join(shown + more) if len(lines) > 1 else plain(str(lines[0]))


def show_problems(problems: Sequence[Problem], lead: str = "", most: int = _MOST_LINES) -> None:
    if errors := [problem for problem in problems if not problem.is_caution]:
        st.error(f"{lead}\n\n{bullets(errors, most)}".strip(), icon=":material/error:")
    if cautions := [problem for problem in problems if problem.is_caution]:
        lead = "**Also worth a look.** These alone would not stop the import."
        st.warning(f"{lead}\n\n{bullets(cautions, most)}", icon=":material/warning:")


def save_messages() -> None:
    """What was refused, and how what was typed has been understood."""
    tab = current()
    show_problems(tab.problems)
    if refused := tab.refused_inputs().values():
        with row("center", wrap=False):
            with st.container(gap="xsmall"):
                for watch in refused:
                    show_problems(watch.problems, f"**Not saved: {watch.label.rstrip('?')}.**")
            button("Dismiss", tab.drop_refused_inputs)
    if tab.notes:
        st.info(bullets(list(dict.fromkeys(tab.notes))), icon=":material/info:")
    tab.problems, tab.is_refusal, tab.notes, tab.shown_notes = (), False, [], tab.notes


def row(align: Any = "bottom", **options: Any) -> DeltaGenerator:
    return st.container(horizontal=True, vertical_alignment=align, **options)


def fold(label: str, key: str, show: Callable[[], object], icon: str | None = None) -> None:
    """Drawn only while open: a table, or text to copy, takes longer than the rest of its page."""
    with (box := st.expander(label, icon=icon, key=key, on_change="rerun")):
        if box.open:
            show()


def how_computed(markdown: str) -> None:
    with st.expander("How this is computed", icon=":material/function:"):
        st.markdown(markdown)


def view(name: str, views: Mapping[str, T]) -> T:
    """Tabs of which only the chosen one is computed. The choice survives a reload.

    An action can move on to another by putting its label in the tab's memory as "next view".
    """
    labels = list(views)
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
    return views[chosen or labels[0]]


def labels(records: Iterable[Any]) -> dict[str, str]:
    return {record.id: record.label for record in records}


def choose(label: str, names: Mapping[Any, str], index: int | None = 0, **options: Any) -> Any:
    """The key of the name that is picked from a list."""
    return st.selectbox(label, list(names), index, names.__getitem__, **options)


def choose_many(label: str, names: Mapping[T, str], **options: Any) -> list[T]:
    return st.multiselect(label, list(names), format_func=names.__getitem__, **options)


def download(
    label: str, content: Any, name: str, icon: str | None = ":material/download:", **options: Any
) -> None:
    """`content` can be a function, which is called only on the click."""
    st.download_button(label, content, name, on_click="ignore", icon=icon, **options)


def menu_download(label: str, content: Any, name: str, **options: Any) -> None:
    download(label, content, name, None, width="stretch", **options)


def submit(label: str, action: Callable[[], object], **options: Any) -> None:
    options.setdefault("type", "primary")
    st.form_submit_button(label, on_click=current().act, args=(action,), **options)


def menu_submit(label: str, form: str, action: Callable[[], object]) -> None:
    """For a form in a popover, which can cover the page's messages: its refusal shows inside."""
    memory, key = current().memory, f"refusal of {form}"

    def attempt() -> None:
        try:
            action()
        except StudyError as error:
            memory[key] = error.problems

    with st.container():
        show_problems(memory.pop(key, ()))
    submit(label, attempt)


def entered(form: str, *fields: str) -> list[Any]:
    """The values of the widgets whose keys are `form-field`."""
    return [st.session_state[f"{form}-{field}"] for field in fields]


def required(key: str, lack: str, mend: str = "Type one, then add it.") -> str:
    """The text in a field that must not be blank."""
    if not (text := str(st.session_state[key]).strip()):
        raise StudyError.of(lack, mend)
    return text


def button(label: str, action: Callable[[], object], **options: Any) -> None:
    """A button whose action runs before the page is drawn; a StudyError is shown, not raised."""
    st.button(label, on_click=current().act, args=(action,), **options)


def edit_button(label: str, edit: Callable[[Study], Study], summary: str, **options: Any) -> None:
    tab = current()
    button(label, lambda: tab.commit(edit(tab.study), summary), **options)


def saved_input(
    label: str,
    name: str,
    stored: Any,
    edit: Callable[[Study, Any], Study],
    summary: str,
    **options: Any,
) -> None:
    """A bound input whose value is part of the study."""

    def save(value: Any) -> None:
        current().commit(edit(current().study, value), summary)

    bound_input(label, name, stored, save, is_part_of_study=True, **options)


def bound_input(
    label: str,
    name: str,
    stored: Any,
    save: Callable[[Any], object],
    *,
    widget: Any = None,
    names: Mapping[Any, str] | None = None,
    is_part_of_study: bool = False,
    **options: Any,
) -> None:
    """A widget that shows a stored value and saves each change. A refused one stays, explained.

    By default it is a text field; or, with `names`, a drop-down that chooses among their keys.
    """
    widget = widget or (st.text_input if names is None else st.selectbox)
    if names is not None:
        options |= {"options": list(names), "format_func": lambda key: names.get(key, key)}
    tab = current()
    key = tab.key(name)
    watch = tab.watches.get(key)
    if watch is None or watch.stored != stored or key not in st.session_state:
        if key not in st.session_state or st.session_state[key] != stored:
            st.session_state[key] = stored
        watch = tab.watches[key] = Watch(stored, save, stored)
    watch.on_change, watch.label = save, label if is_part_of_study else ""
    widget(label, key=key, **options, **_as_default(widget, st.session_state[key], options))
    if not is_part_of_study:
        show_problems(watch.problems, "**Not used.**")


def watch_component(key: str, save: Callable[[Any], object], label: str) -> None:
    """Call before drawing it. What it sent before its refusal was dismissed is not sent again."""
    tab, sent = current(), deepcopy(dict(st.session_state.get(key) or {}))

    def receive(state: Mapping[str, Any]) -> None:
        nonlocal sent
        # A slow answer makes the browser send its edits again, which is no act of the user's.
        before, now = ((message.get("edits") or {}).get("list") for message in (sent, state))
        tab.notes += tab.shown_notes if now and before == now else []
        sent = dict(state)
        save(state)

    tab.watches.setdefault(key, Watch(sent, receive, label=label))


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


def setting(
    label: str, name: str, read: Callable[[str], Any] | None = None, **options: Any
) -> None:
    """With `read`, it is a number in a text field."""

    def edit(study: Study, value: Any) -> Study:
        return edits.with_settings(study, **{name: read(value) if read else value})

    stored = getattr(current().study.settings, name)
    options.setdefault("summary", f"Changed the {name.replace('_', ' ')}")
    saved_input(label, f"setting-{name}", number_text(stored) if read else stored, edit, **options)


def number_setting(label: str, name: str, **options: Any) -> None:
    """Streamlit's own number field drops a typed comma, and makes 25 of 2,5."""
    is_count = Settings.model_fields[name].annotation is int
    setting(label, name, typed_count if is_count else partial(filled_number, label), **options)


def period_setting(lead: str, placeholder: str, width: int) -> None:
    """At the right end of a row."""
    st.space("stretch")
    st.markdown(lead, width="content")
    setting("Period", "period", placeholder=placeholder, label_visibility="collapsed", width=width)


def filled_number(label: str, text: str) -> float:
    if (value := typed_number(text)) is None:
        raise StudyError.of(f"“{label}” cannot be blank.", "Type a number.")
    return value


def typed_number(text: str) -> float | None:
    """A blank is None. Text that could be read two ways gets a note above the page."""
    value = _read(text, parse_number)
    if value is not None and (doubt := reading_note(text, value)):
        current().notes.append(doubt)
    return value


def typed_count(text: str) -> int:
    value = typed_number(text) or 0.0
    if value < 0 or not value.is_integer():
        raise StudyError.of(f"“{text}” is not a count.", "Write a whole number.")
    return int(value)


def typed_percentage(text: str) -> float:
    """The share that a field in percent stands for, with or without its sign."""
    share = _read(text, parse_percentage)
    if share is None or not 0 <= share <= 1:
        raise StudyError.of(f"“{text}” is not a percentage.", "Write one from 0 to 100.")
    if "/" in text:
        current().notes.append(f"“{text}” is read as {percent_text(round(share, 6))}.")
    elif 0 < share < 0.01 and not names_its_share(text):
        meant = f"If you meant {number_text(round(share * 10_000, 8))}%, write that."
        current().notes.append(f"“{text}” is read as {percent_text(share)}. {meant}")
    return share


def typed_amount(study: Study, text: str) -> tuple[Study, float | None]:
    """Money, and the study, which takes the amount's currency if it has none yet."""
    value = _read(text, lambda text: parse_amount(text, study.settings.currency))
    if value is not None and not study.settings.currency:
        study = edits.with_settings(study, currency=currency_of(text))
    return study, value


def amount_note(study: Study, text: str, value: float) -> str:
    """What was understood, unless the text leaves no room for doubt."""
    if (doubt := reading_note(text, value)) and text.strip() == number_text(value):
        return doubt
    read_as = money(value, study.settings.currency)
    is_plain = text.strip() in (number_text(value), read_as)
    return "" if is_plain else f"“{text}” is read as {read_as}."


def _read(text: str, parse: Callable[[str], float]) -> float | None:
    try:
        return parse(text) if text.strip() else None
    except ValueError as error:
        raise StudyError.of(f"“{text}” cannot be read.", str(error)) from None
