"""A study's named versions and its revisions."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from riskcore.content.wording import local_time
from riskcore.store.versions import Named
from riskcore.study import edits
from riskcore.study.errors import StudyError
from riskcore.study.identity import portable
from riskcore.study.versions import LONGEST_NAME, LONGEST_NOTE
from riskcore.ui.shared import widgets
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.text import plain
from riskcore.ui.versions import compare
from riskcore.ui.versions.choices import key_of, versions

_AUTHOR = "version author"


def history() -> None:
    from riskcore.ui.shared.tables import page_of

    tab, named = current(), versions().listing()
    with widgets.row("center"):
        if st.button("Name this version", icon=":material/bookmark_add:"):
            _name(None)
        if not named:
            st.caption("Name the version that was signed, and compare with it at the next review.")
    for version in named:
        _version(version)
    entries = tab.store.history(tab.revision.study_id)
    if not entries:
        st.caption("A sample has no history. Edit it, and your copy keeps every revision.")
    with st.container(gap="xsmall"):
        for entry in entries[page_of(len(entries), "history")]:
            number = entry.number
            is_current = number == tab.revision.number
            marks = (f" **{plain(v.name)}**" for v in named if v.revision == number)
            with widgets.row("center", wrap=False):
                widgets.button(
                    "Current" if is_current else "Restore",
                    partial(_restore, number),
                    key=f"restore-{number}",
                    disabled=is_current,
                    width=90,
                )
                if st.button("Name", key=f"name-{number}"):
                    _name(number)
                detail = f"Revision {number} · {local_time(entry.saved_at)}"
                st.markdown(f"{plain(entry.summary, 110)} &nbsp; :gray[{detail}]{''.join(marks)}")


def _version(version: Named) -> None:
    key = key_of(version)
    origin = f"Revision {version.revision}" if version.revision else "Came with the study"
    detail = " · ".join(filter(None, [version.author, local_time(version.saved_at), origin]))
    with widgets.row("center", border=True):
        with st.container(gap=None):
            st.markdown(f"**{plain(version.name)}** &nbsp; :gray[{plain(detail)}]")
            if version.note:
                st.markdown(plain(version.note, LONGEST_NOTE))
        widgets.button("Compare with now", partial(compare.start, key), key=f"compare-{key}")
        widgets.button("Open a copy", partial(_open, version), key=f"open-{key}")
        if st.button("Edit", key=f"edit-{key}"):
            _edit(version)


def _restore(number: int) -> None:
    tab = current()
    tab.revision = tab.store.restore(tab.revision, number)


def _open(version: Named) -> None:
    tab, study = current(), portable(versions().study(version.number), ())
    study = edits.with_settings(study, title=f"{study.settings.title} ({version.name})")
    tab.open(tab.store.create(study, f"Copied from the version “{version.name}”"))


def _fields(name: str, note: str, author: str) -> tuple[str, str, str]:
    return (
        st.text_input("Name", name, LONGEST_NAME, placeholder="Annual review"),
        st.text_area("Note", note, max_chars=LONGEST_NOTE, height=80, placeholder="Optional"),
        st.text_input("Author", author, LONGEST_NAME, placeholder="Optional"),
    )


def _finish(action: Callable[[], object]) -> None:
    try:
        action()
    except StudyError as error:
        widgets.show_problems(error.problems)
    else:
        st.rerun()


@st.dialog("Name a version")
def _name(revision: int | None) -> None:
    tab = current()

    def save() -> None:
        number = tab.own().number if revision is None else revision
        versions().name(number, name, note, author)
        tab.store.database.prefer(_AUTHOR, author)

    st.caption(f"Revision {revision}" if revision else "The study as it is now")
    with st.form("name-version", border=False):
        name, note, author = _fields("", "", tab.store.database.preference(_AUTHOR))
        if st.form_submit_button("Save the name", type="primary"):
            _finish(save)


@st.dialog("Edit the version")
def _edit(version: Named) -> None:
    with st.form("edit-version", border=False):
        texts = _fields(version.name, version.note, version.author)
        if st.form_submit_button("Save the name", type="primary"):
            _finish(partial(versions().rename, version.number, *texts))
    st.caption(
        f"Without its name, it stays in the history as revision {version.revision}."
        if version.revision
        else "It is not in this study's history, so removing it cannot be undone."
    )
    if st.button("Remove the name" if version.revision else "Remove for good"):
        _finish(partial(versions().remove, version.number))
