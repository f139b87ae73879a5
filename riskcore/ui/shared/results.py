"""The open study's analysis, or the reasons why there is none yet."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar, cast

import streamlit as st

from riskcore.analysis.missing import gaps
from riskcore.analysis.result import Analysis
from riskcore.analysis.views import sentences
from riskcore.study.errors import Problem, StudyError
from riskcore.study.model import Study
from riskcore.ui.shared import navigation, waiting, widgets
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.text import plain
from riskcore.ui.shared.waiting import CancelledError

T = TypeVar("T")


def missing() -> list[Problem]:
    """Why there is no result: what the study lacks, or that the tree is past the solver."""
    return _outcome()[1]


def analysis() -> Analysis | None:
    """Kept from page to page while the study and the top event stay the same."""
    return _outcome()[0]


def _outcome() -> tuple[Analysis | None, list[Problem]]:
    def solve() -> tuple[Analysis | None, list[Problem]]:
        try:
            return Analysis(tab.study, tab.top), []
        except CancelledError:
            raise
        except StudyError as error:
            return None, [replace(p, table=p.table or "events") for p in error.problems]

    tab = current()
    try:
        return derived("analysis", solve)
    except CancelledError as error:
        return None, list(error.problems)


def derived(name: str, compute: Callable[[], T], depends_on: object = None) -> T:
    """A costly result, kept while the top event and the study (or `depends_on`) stay the same."""
    # What was refused within the solver's limits may not be within higher ones.
    return _kept(name, compute, (depends_on or current().study, waiting.is_going_on()))


def _kept(name: str, compute: Callable[[], T], depends_on: object) -> T:
    tab = current()
    inputs = (tab.top, depends_on)
    if name not in tab.memory or tab.memory[name][0] != inputs:
        stops, found = waiting.stops(), compute()
        if waiting.stops() > stops:  # it may lack the part that was cancelled
            return found
        tab.memory[name] = (inputs, found)
    return cast(T, tab.memory[name][1])


def _asked_for() -> set[str]:
    return _kept("asked for", set[str], current().study)


def require(purpose: str) -> Analysis:
    """The analysis; or say what the page is for and what the study lacks, and stop."""
    found = analysis()
    if found is None:
        widgets.answer(purpose)
        show_missing(missing())
        st.stop()
    return found


def is_waiting(found: Analysis, what: str) -> bool:
    return found.is_large and what not in _asked_for()


def is_asked_for(found: Analysis, what: str) -> bool:
    """On a large tree, a costly figure waits for a click, which holds until the study changes."""
    if is_held := is_waiting(found, what):
        ask = partial(_asked_for().add, what)
        tip = "This tree is large, so it may take a while."
        widgets.button(f"Work out {what}", ask, icon=":material/play_arrow:", help=tip)
    return not is_held


def wait_for_request(found: Analysis, what: str) -> None:
    if not is_asked_for(found, what):
        st.caption("This tree is large, so costly figures are worked out on request.")
        waiting.clear_progress()
        st.stop()


def show_missing(problems: Sequence[Problem]) -> None:
    waiting.clear_progress()
    st.info(f"**No result yet.**\n\n{widgets.bullets(problems)}")
    pages = dict.fromkeys(navigation.PAGE_OF_TABLE[problem.table] for problem in problems)
    if "Ratings" in pages and not current().study.experts:
        pages = {"Experts": None, **pages}
    with widgets.row("center"):
        waiting.offer_going_on(problems)
        for title in pages:
            navigation.link(title, f"Go to {title}")


def foreseen(study: Study, top: str | None = None) -> str:
    """In one line, the result of a study that is not saved yet."""
    if lacking := gaps(study, top):
        return f"No result yet. {lacking[0]}"
    try:
        return sentences.likelihood(Analysis(study, top))
    except StudyError as error:
        return str(error)


def status_line(longest_name: int = 90) -> None:
    """The result in one line, for pages where the study is edited."""
    with st.container(key="status"):
        if not current().study.events:
            st.markdown(
                "Start with the top event: the accident or failure that you want to assess."
            )
        elif found := analysis():
            whole = sentences.with_range(found)
            fits = len(whole) <= 150  # on one line of a laptop's screen
            st.markdown(plain(whole if fits else sentences.with_range(found, longest_name)))
        else:
            first, *rest = missing()
            more = f" ({len(rest)} more to do.)" if rest else ""
            st.markdown(plain(f"No result yet. {first}{more}"))
    if current().study.events:  # the line's height is fixed, with no room for a button
        waiting.offer_going_on(missing(), at_top=True)
