"""Studies: the open study's result, the library of studies, and the history."""

import streamlit as st

from riskcore.report import findings
from riskcore.report.data import has_only_methods, method_sentences
from riskcore.ui import check, exchange, library, navigation, results, widgets
from riskcore.ui.tab import current
from riskcore.ui.text import plain

tab = current()

with st.container(border=True):
    st.header(plain(tab.study.settings.title, 120), anchor=False)
    if analysis := results.analysis():
        widgets.answer(findings.headline(analysis))
        widgets.note(f"{findings.basis(analysis)} {tab.study.settings.credit}".strip())
        with widgets.row():
            navigation.link("Importance", "See the ranking")
            navigation.link("Fault tree", "See the tree")
    elif has_only_methods(tab.study):
        widgets.answer(" ".join(method_sentences(tab.study)))
        widgets.note(tab.study.settings.credit)
        navigation.link("Briefing", "See the briefing")
    else:
        results.show_missing(results.missing())
    check.show_dismissed()
    library.study_actions()

view = widgets.sections("view", "All studies", "Import", "History of this study")
if view == "All studies":
    library.all_studies()
elif view == "Import":
    exchange.importer()
else:
    library.history()
