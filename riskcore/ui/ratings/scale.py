"""Choosing or editing the scale. Ratings change meaning only after the user has seen how."""

from collections.abc import Mapping

import streamlit as st

from riskcore.analysis.result import Analysis
from riskcore.analysis.verdict import undercount
from riskcore.analysis.views.panel import scale_chart, scale_kinds, scale_limits, scale_table
from riskcore.analysis.views.sentences import over
from riskcore.content.headings import CURVE_NAMES
from riskcore.content.wording import chance_among, counted, how_often, listed
from riskcore.elicitation import rescaling
from riskcore.elicitation.panel import ordered_terms, term_figure
from riskcore.elicitation.questions import meaning_text
from riskcore.elicitation.scales import BUILT_IN
from riskcore.study import edits
from riskcore.study.errors import StudyError
from riskcore.study.model import Study, Term
from riskcore.ui.ratings.kinds import chosen_kinds
from riskcore.ui.ratings.own_scale import own_scale
from riskcore.ui.shared import results, widgets
from riskcore.ui.shared.charts import show_chart
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.table_editor import discard
from riskcore.ui.shared.tables import show_table
from riskcore.ui.shared.text import plain

_OWN = "Your own"
_MATCHES = {True: "The nearest figure", False: "The same place on the scale"}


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
    if not (proposed := own_scale(study) if chosen == _OWN else BUILT_IN[chosen]):
        return
    shown = rescaling.on_scale(study, proposed)
    if shown != study:
        with st.container(border=True):
            _confirm(study, shown)
    if shown.settings.curve == "onisawa":
        show_chart(scale_chart(shown), "Each word's membership function and probability", 230)
        widgets.note(scale_limits(shown))
        show_table(scale_table(shown))
        return
    show_table(scale_table(shown, has_corners=False))
    widgets.note(scale_limits(shown))
    with st.expander("The words as fuzzy numbers"):
        show_chart(scale_chart(shown), "Each word's membership function and score", 230)


def _confirm(study: Study, shown: Study) -> None:
    tab, used = current(), edits.terms_in_use(study)
    curve = shown.settings.curve
    lead = "**This scale is not in use yet.**"
    if shown.scale == study.scale:
        lead = f"**This scale's words go through {CURVE_NAMES[study.settings.curve]}.**"
    if curve != study.settings.curve:
        source = "stated meanings" if curve == "stated" else CURVE_NAMES[curve]
        lead += f" Figures would come from {source}."
    st.markdown(lead)
    # The outcome and the buttons stay above the choices, which can be many.
    outcome = st.container()
    if meanings := list(rescaling.changed_meanings(study, shown)):
        st.warning(widgets.bullets(meanings))
    becomes = _becomes(study, shown) if used else {}
    kinds = chosen_kinds(study) if curve == "stated" else {}
    drops_kinds = (
        curve == "onisawa" != study.settings.curve
        and rescaling.can_drop_kinds(study)
        and not st.checkbox(
            "Keep the causes' kinds. Without them, each is asked “How likely is this?”, and the "
            "result is a probability.",
            key=tab.key("keep-kinds"),
        )
    )

    def moved(base: Study) -> Study:
        base = rescaling.on_scale(edits.change_scale(base, shown.scale, becomes), shown.scale)
        return rescaling.without_kinds(base) if drops_kinds else edits.fill_kinds(base, kinds)

    def close() -> None:
        discard("scale")
        tab.memory["scale choices"] += 1
        tab.memory.pop("corrected kinds", None)

    previewed = tab.store.draft(tab.revision.study_id, "scale")

    def use() -> None:
        if tab.store.draft(tab.revision.study_id, "scale") != previewed:
            tab.toasts.append("Your last entry changed the preview. Check it, and confirm again.")
        elif tab.commit(moved(tab.study), "Changed the scale"):
            close()

    with outcome:
        if study.events and (used or kinds or drops_kinds):
            _top_before_and_after(moved(study))
        with widgets.row():
            widgets.button("Use this scale", use, type="primary")
            if shown.scale != study.scale:
                widgets.button("Keep the present scale", close)


def _becomes(study: Study, shown: Study) -> Mapping[str, str]:
    tab, used = current(), edits.terms_in_use(study)
    curves = {study.settings.curve, shown.settings.curve}
    by_figure = "stated" in curves
    if len(curves) > 1:
        st.caption(
            "The experts chose their words with other meanings, so ask them again when you can. "
            "Until then, say what each existing rating becomes."
        )
        key = tab.key("match-words")
        by_figure = st.radio(
            "Propose the word with", _MATCHES, 0, _MATCHES.__getitem__, key=key, horizontal=True
        )
    else:
        st.caption("Say what each existing rating becomes.")
    names = {term.term: _meaning(term, shown) for term in ordered_terms(shown)} | {"": "Not rated"}
    becomes = {}
    with widgets.row():
        for term in used:
            guess = rescaling.counterpart(term, study, shown, by_figure=by_figure)
            becomes[term.term] = widgets.choose(
                plain(f"{_meaning(term, study)} becomes"),
                names,
                list(names).index(guess.term),
                key=tab.key(f"becomes-{term.term}-{hash(shown.scale)}-{by_figure}"),
                width=325 if "stated" in curves else 185,
            )
    for code in filter(None, dict.fromkeys(becomes.values())):
        if len(merged := [f"“{t.name}”" for t in used if becomes[t.term] == code]) > 1:
            widgets.note(f"{listed(merged)} would become one word, and no longer differ.")
    if cleared := sum(not becomes[t] for row in study.ratings.values() for t in row.values()):
        st.warning(f"{counted(cleared, 'rating')} would be cleared.")
    return becomes


def _meaning(term: Term, study: Study) -> str:
    if study.settings.curve == "onisawa" and (figure := term_figure(term, "", study)) is not None:
        show = chance_among(term_figure(own, "", study) or 0 for own in study.scale)
        return f"{term.name} ({show(figure)})"
    meanings = "; ".join(meaning_text(term, kind, study) for kind in scale_kinds(study))
    return f"{term.name} ({meanings})" if meanings else term.name


def _top_before_and_after(changed: Study) -> None:
    before = results.analysis()

    def told(found: Analysis | None) -> str:
        if found is None:
            return "**no result**"
        show = chance_among([own.figure for own in (before, after) if own], 3)
        figure = f"**{plain(show(found.figure))}**"
        if found.has_frequency:
            return figure + f" (about {how_often(found.figure)})" * (0 < found.figure < 0.95)
        return f"a probability of {figure} {plain(over(found.period.words))}".rstrip()

    try:
        after = Analysis(changed, current().top)
        why = f" That is too low: {low}." if (low := undercount(after)) else ""
    except StudyError as error:
        after, why = None, f" {plain(str(error.problems[0]))}"
    if before or after:
        st.markdown(f"The top event would go from {told(before)} to {told(after)}.{why}")
