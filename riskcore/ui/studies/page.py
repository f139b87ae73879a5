import streamlit as st

from riskcore.analysis.views import sentences
from riskcore.methods import has_only_methods, method_sentences
from riskcore.ui.shared import check, navigation, results, widgets
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.text import plain
from riskcore.ui.studies import exchange, library


def show() -> None:
    tab = current()

    with st.container(border=True):
        st.header(plain(tab.study.settings.title, 120), anchor=False)
        if analysis := results.analysis():
            widgets.answer(sentences.headline(analysis))
            widgets.note(f"{sentences.basis(analysis)} {tab.study.settings.credit}".strip())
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
