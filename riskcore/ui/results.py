"""The open study's analysis, or the reasons why there is none yet."""

from collections.abc import Callable, Sequence
from typing import TypeVar, cast

import streamlit as st

from riskcore.analysis import Analysis
from riskcore.gaps import gaps
from riskcore.report import findings
from riskcore.study.errors import Problem
from riskcore.ui import navigation, widgets
from riskcore.ui.tab import current
from riskcore.ui.text import plain

T = TypeVar("T")


def missing() -> list[Problem]:
    tab = current()
    return [] if _remembered() else gaps(tab.study, tab.top)


def analysis() -> Analysis | None:
    """Kept from page to page while the study and the top event stay the same."""
    tab = current()
    if not _remembered():
        tab.memory["analysis"] = None if missing() else Analysis(tab.study, tab.top)
    return _remembered()


def derived(name: str, compute: Callable[[], T], depends_on: object = None) -> T:
    """A costly result, kept while the top event and the study (or `depends_on`) stay the same."""
    tab = current()
    inputs = (tab.top, depends_on or tab.study)
    if name not in tab.memory or tab.memory[name][0] != inputs:
        tab.memory[name] = (inputs, compute())
    return cast(T, tab.memory[name][1])


def require(purpose: str) -> Analysis:
    """The analysis; or say what the page is for and what the study lacks, and stop."""
    found = analysis()
    if found is None:
        widgets.answer(purpose)
        show_missing(missing())
        st.stop()
    return found


def show_missing(problems: Sequence[Problem]) -> None:
    st.info(f"**Still missing, before there is a result:**\n\n{widgets.bullets(problems)}")
    pages = dict.fromkeys(navigation.PAGE_OF_TABLE[problem.table] for problem in problems)
    if "Ratings" in pages and not current().study.experts:
        pages = {"Experts": None, **pages}
    with widgets.row():
        for title in pages:
            navigation.link(title, f"Go to {title}")


def show_cautions(found: Analysis) -> None:
    if cautions := findings.cautions(found):
        st.warning(widgets.bullets(cautions), icon=":material/warning:")


def status_line() -> None:
    """The result in one line, for pages where the study is edited."""
    with st.container(key="status"):
        if found := analysis():
            st.markdown(plain(findings.likelihood(found)))
        else:
            first, *rest = missing()
            st.markdown(
                plain(f"No result yet. {first}" + (f" ({len(rest)} more to do.)" if rest else ""))
            )


def _remembered() -> Analysis | None:
    tab = current()
    found: Analysis | None = tab.memory.get("analysis")
    return found if found and found.study is tab.study and found.top.id == tab.top else None
