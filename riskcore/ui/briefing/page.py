from collections.abc import Iterable

import streamlit as st

from riskcore.content.blocks import Point
from riskcore.content.charts import Curves, Picture
from riskcore.methods import has_only_methods
from riskcore.report.briefing import VERDICT_QUESTION, answers
from riskcore.report.document import build_report
from riskcore.ui.briefing import forms, limits
from riskcore.ui.shared import navigation, results, widgets
from riskcore.ui.shared.charts import show_chart
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.tables import show_wrapped
from riskcore.ui.shared.text import plain

PURPOSE = "This page answers a manager's questions, and makes the reports."
_PICTURE_PX, _WIDE_PICTURE_PX = 270, 450


def _words(point: Point, key: str) -> None:
    is_verdict = point.question == VERDICT_QUESTION  # each of its details gets a line
    with st.container(key=f"point-{key}", gap=None):
        st.markdown(f":primary[{plain(point.question)}] **{plain(point.finding)}**")
        st.markdown(("  \n" if is_verdict else " ").join(map(plain, point.details)))
        if point.items:
            st.markdown("\n".join(f"- {plain(item)}" for item in point.items))


def _alone(point: Point, key: str) -> None:
    """Across the page: its words with its picture beside them, and its table below. A curve that
    comes with a table is left to its own page, since nobody should wait for it here."""
    if not point.visual or (point.table and isinstance(point.visual, Curves)):
        _words(point, key)
    else:
        is_small = isinstance(point.visual, Picture) and point.visual.width_px < _WIDE_PICTURE_PX
        words, picture = st.columns([8, 5] if is_small else [1, 1], gap="medium")
        with words:
            _words(point, key)
        with picture:
            show_chart(point.visual, point.question, _PICTURE_PX)
    if point.table:
        show_wrapped(point.table)


def _pair(pair: Iterable[tuple[Point, str]], *, has_pictures: bool) -> None:
    for column, (point, key) in zip(st.columns([5, 6], gap="medium"), pair, strict=True):
        with column, st.container(gap=None):
            _words(point, key)
            if has_pictures and point.visual:
                show_chart(point.visual, point.question, _PICTURE_PX)


def _points(points: Iterable[Point]) -> None:
    """In pairs. The opening stands alone, and so does a point with a table. Only the first pair
    has its pictures, so that a plain briefing fits one screen."""
    waiting, is_opening, pairs = list[tuple[Point, str]](), True, 0
    for number, point in enumerate(points):
        key = str(number) if number else "first"
        is_opening = is_opening and not (number and point.visual)
        if is_opening or point.table:
            while waiting:
                _alone(*waiting.pop())
            _alone(point, key)
        elif waiting:
            _pair([waiting.pop(), (point, key)], has_pictures=not pairs)
            pairs += 1
        else:
            waiting.append((point, key))
    while waiting:
        _alone(*waiting.pop())


def show() -> None:
    analysis = None if has_only_methods(current().study) else results.require(PURPOSE)
    if analysis:
        results.wait_for_request(analysis, "the briefing")
    with widgets.row("center", wrap=False):
        heading = st.container(gap=None)
        if analysis:
            limits.form(analysis)
        subject = forms.options()
        forms.downloads(subject)
    settings = subject.study.settings
    title = filter(None, [settings.briefing_title or settings.title, settings.organisation])
    heading.subheader(plain(" · ".join(title), 130), anchor=False)
    if settings.summary:
        lines = filter(None, map(plain, settings.summary.splitlines()))
        st.container(key="point-summary").markdown("  \n".join(lines))
    _points(answers(subject) if analysis else build_report(subject).briefing)
    if analysis and not subject.study.measures:
        navigation.link("What-if", "Add measures", query_params={"try": "Edit measures"})
