"""The Briefing page's controls: the facilitator's own words, a comparison, and the downloads."""

from collections.abc import Callable
from copy import copy
from functools import partial
from typing import Any

import streamlit as st

from riskcore.analysis.comparison import result_then
from riskcore.analysis.views.comparison import moved_since
from riskcore.content.wording import file_name, listed, shortened
from riskcore.methods import has_only_methods
from riskcore.report.branding import Branding
from riskcore.report.document import FORMATS, UNSIGNED, is_unsigned, write_report
from riskcore.report.subject import Subject
from riskcore.report.writers.html.privacy import name_notes
from riskcore.study.versions import relative_to
from riskcore.ui.briefing import branding, comparison
from riskcore.ui.shared import results, waiting, widgets
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.text import font_warning, plain
from riskcore.ui.versions.choices import earlier_states

_ANONYMOUS, _CLASSIC = "anonymous", "classic-tree"
_MANY_ANSWERS, _MANY_EVENTS = 3000, 200
_WRITTEN = {
    "summary": "your summary",
    **{f"{role.lower()}_by": f"“{role} by”" for role in ("Prepared", "Checked", "Approved")},
}


def _outdated() -> list[str]:
    """The summary and the sign-off speak of the result as it was when they were typed."""
    tab = current()
    revision, analysis = tab.revision, None if has_only_methods(tab.study) else results.analysis()
    if analysis is None:
        return []
    texts = (revision.study_id, [getattr(revision.study.settings, name) for name in _WRITTEN])
    written = results.derived(
        "written", partial(tab.store.written_in, revision, [*_WRITTEN]), texts
    )

    def sentences() -> list[str]:
        found: dict[str, list[str]] = {}
        for name, number in written.items():
            then = tab.store.get(revision.study_id, number, unless=revision)
            if then and (moved := moved_since(result_then(then.study, analysis), analysis)):
                found.setdefault(moved, []).append(_WRITTEN[name])
        return [f"Since you typed {listed(names)}, {moved}." for moved, names in found.items()]

    return results.derived("outdated", sentences, (tab.study, written))


def _warn_if_outdated(mend: str) -> None:
    if found := _outdated():
        st.warning(plain(" ".join([*found, mend])), icon=":material/warning:")


def options() -> Subject:
    tab = current()
    revision = tab.revision
    history = earlier_states()
    with st.popover("Edit", icon=":material/edit:"), st.container(width=420):
        settings = tab.study.settings
        widgets.setting("Title", "briefing_title", placeholder=shortened(settings.title, 60))
        widgets.setting("Organisation", "organisation")
        with widgets.row(wrap=False):
            for role in ("Prepared", "Checked", "Approved"):
                name, summary = f"{role.lower()}_by", "Changed who signs"
                widgets.setting(f"{role} by", name, summary=summary, placeholder="Optional")
        size: dict[str, Any] = {"height": 100, "max_chars": max(700, len(settings.summary))}
        widgets.setting("Your own summary", "summary", widget=st.text_area, **size)
        _warn_if_outdated("Rewrite what no longer holds. Clear and retype what does.")
    is_anonymous = st.session_state.get(_ANONYMOUS, False)
    before = history.get(comparison.chosen(history))
    earlier = (before.name, relative_to(before.study(), revision.study)) if before else None
    origin = "as in the sample" if revision.is_sample else f"revision {revision.number}"
    whole = tab.store.whole(revision)
    subject = partial(
        Subject, whole, tab.top or None, origin, is_anonymous=is_anonymous, earlier=earlier
    )
    return results.derived("subject", subject, (whole, origin, before, is_anonymous))


def _is_long(subject: Subject) -> bool:
    study = subject.study
    answers = sum(map(len, study.ratings.values())) + len(study.estimates)
    analysis = None if has_only_methods(study) else results.analysis()
    return (
        answers > _MANY_ANSWERS
        or len(study.events) > _MANY_EVENTS
        or bool(analysis and analysis.is_large)
    )


def _make_then_save(
    label: str, content: Callable[[], bytes], name: str, kind: str, choices: object
) -> None:
    """A download's own function runs outside the page, where no progress can be shown."""
    made, place = results.derived(f"report {label}", list[bytes], choices), st.empty()
    if not made and place.button(
        label, width="stretch", on_click=current().memory.pop, args=("cancelled", None)
    ):
        place.button(f"Making {label}…", width="stretch", disabled=True)
        made.append(content())
        waiting.clear_progress()
    if made:
        with place:
            widgets.download(
                f"Save {label}", made[0], name, mime=kind, type="primary", width="stretch"
            )


def downloads(subject: Subject) -> None:
    def content(name: str, look: Branding) -> bytes:
        chosen = copy(subject)  # with its results, which the choice of drawing leaves alone
        chosen.has_classic_tree = is_classic
        return write_report(chosen, name, look)[0]

    menu = st.popover("Reports", icon=":material/download:", type="primary")
    with menu.container(width=640):
        _warn_if_outdated("Review that under Edit before you make a report.")
        files, company = st.columns([6, 7], gap="medium")
    with company:
        comparison.choose(earlier_states())
        looks = branding.choose()
    with files:
        label, settings = "Leave out who the experts are", subject.study.settings
        st.toggle(label, subject.is_anonymous, key=_ANONYMOUS, persist_state="session")
        widgets.note(UNSIGNED * is_unsigned(subject))
        is_classic = st.checkbox(
            "Classic fault tree",
            key=_CLASSIC,
            help="In PDF and Word: symbols and boxes, split over pages with transfers.",
            persist_state="session",
        )
        for suffix, (label, _, kind) in FORMATS.items():
            name = file_name(settings.briefing_title or settings.title, suffix)
            look = looks.get(suffix, looks[""])
            if _is_long(subject):
                _make_then_save(
                    label, partial(content, name, look), name, kind, (subject, look, is_classic)
                )
            else:
                widgets.menu_download(label, partial(content, name, look), name, mime=kind)
        widgets.note(" ".join(["The web page is always anonymous.", *name_notes(subject)]))
        widgets.note(font_warning(subject.study.model_dump_json()))
