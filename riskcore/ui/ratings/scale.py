"""Choosing or editing the scale. Ratings change meaning only after the user has seen how."""

from collections.abc import Sequence

import streamlit as st

from riskcore.analysis.missing import gaps
from riskcore.analysis.result import Analysis
from riskcore.analysis.views.panel import scale_chart, scale_limits, scale_table
from riskcore.content.wording import chance
from riskcore.elicitation.panel import nearest_term, term_figure
from riskcore.elicitation.scales import BUILT_IN
from riskcore.sheets import records
from riskcore.sheets.cells import Row
from riskcore.study import edits
from riskcore.study.errors import StudyError
from riskcore.study.model import Study, Term
from riskcore.study.validation import checked
from riskcore.ui.shared import results, widgets
from riskcore.ui.shared.charts import show_chart
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.table_editor import discard, explain_refusal, records_of, table_editor
from riskcore.ui.shared.tables import show_table
from riskcore.ui.shared.text import plain

_OWN = "Your own"
_COLUMNS = {"term": "Code", "label": "Words", **{c: c for c in "abc"}, "d": "d (trapezoids only)"}


def scale_editor() -> None:
    tab = current()
    study = tab.study
    in_force = next((name for name, scale in BUILT_IN.items() if scale == study.scale), _OWN)
    opening = _OWN if tab.store.draft(tab.revision.study_id, "scale") else in_force
    options = [*BUILT_IN, _OWN]
    key = tab.key(
        f"scale-{tab.memory.setdefault('scale choices', 0)}-{opening if opening != _OWN else ''}"
    )
    chosen = st.radio("Scale", options, options.index(opening), horizontal=True, key=key)
    proposed = _own_scale(study) if chosen == _OWN else BUILT_IN[chosen]
    shown = study.but(scale=proposed)
    if proposed != study.scale:
        _confirm(study, proposed)
    if shown.scale:
        show_chart(scale_chart(shown), "Each term's membership function and probability", 230)
        widgets.note(scale_limits(shown))
        show_table(scale_table(shown))


def _read(rows: Sequence[Row]) -> tuple[Term, ...]:
    terms = records.one_shape(records_of(rows, records.read_term))
    if not terms:
        raise StudyError.of("The scale has no terms.", "Add at least one.")
    return checked(Study(scale=tuple(terms))).scale


def _own_scale(study: Study) -> tuple[Term, ...]:
    def apply(base: Study, rows: list[Row], _renamed: dict[str, str]) -> Study:
        scale = _read(rows)
        corners = {term.term: term.corners for term in scale}
        same = {t.term: t.term for t in base.scale if corners.get(t.term) == t.corners}
        return edits.change_scale(base, scale, same)

    editor = table_editor("scale", _COLUMNS, apply, explain=False)
    if editor.unsaved is None:
        return study.scale
    try:
        return _read(editor.rows())
    except StudyError:
        explain_refusal(editor)
        return study.scale


def _confirm(study: Study, proposed: tuple[Term, ...]) -> None:
    tab = current()
    new = {term.term: term for term in proposed}

    def meaning(term: Term) -> str:
        return f"{term.name} ({chance(term_figure(term, '', study) or 0)})"

    def close() -> None:
        discard("scale")
        tab.memory["scale choices"] += 1

    with st.container(border=True):
        used = edits.terms_in_use(study)
        st.markdown(
            "**This scale is not in use yet.** "
            + ("Say what each existing rating becomes." if used else "")
        )
        names = {term.term: meaning(term) for term in proposed} | {"": "Not rated"}
        becomes = {}
        with widgets.row():
            for term in used:
                guess = new.get(term.term)
                if not guess or guess.label != term.label:
                    guess = nearest_term(term, proposed, study.settings)
                becomes[term.term] = widgets.choose(
                    plain(f"{meaning(term)} becomes"),
                    names,
                    list(names).index(guess.term),
                    key=tab.key(f"becomes-{term.term}-{hash(proposed)}"),
                    width=185,
                )
        changed = edits.change_scale(study, proposed, becomes)
        if used and (before := results.analysis()):
            after = (
                "no result"
                if gaps(changed, tab.top)
                else chance(Analysis(changed, tab.top).figure, 3)
            )
            st.markdown(
                f"The top event would go from **{chance(before.figure, 3)}** to **{after}**."
            )

        def use() -> None:
            if tab.commit(edits.change_scale(tab.study, proposed, becomes), "Changed the scale"):
                close()

        with widgets.row():
            widgets.button("Use this scale", use, type="primary")
            widgets.button("Keep the present scale", close)
