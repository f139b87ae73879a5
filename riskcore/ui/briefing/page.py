from collections.abc import Iterator

import streamlit as st

from riskcore.content.blocks import Point
from riskcore.content.charts import Picture
from riskcore.methods import has_only_methods
from riskcore.report.briefing import ANSWERS, answers
from riskcore.report.document import build_report
from riskcore.ui.briefing import forms
from riskcore.ui.shared import results, widgets
from riskcore.ui.shared.charts import show_chart
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.text import plain

PURPOSE = "This page answers a manager's questions on one screen, and makes the reports."
_PICTURE_PX = 270


def _point(point: Point, key: str, *, has_picture: bool = False) -> None:
    with st.container(key=f"point-{key}", gap=None):
        st.markdown(f":primary[{point.question}] **{plain(point.finding)}**")
        st.markdown(plain(" ".join(point.details)))
        if has_picture and point.visual:
            show_chart(point.visual, point.question, _PICTURE_PX)


def _first(point: Point) -> None:
    """A range is low enough to stand beside its words."""
    if not isinstance(point.visual, Picture):
        _point(point, "first")
        return
    words, picture = st.columns([8, 5], gap="medium")
    with words:
        _point(point, "first")
    with picture:
        show_chart(point.visual, point.question, _PICTURE_PX)


def _points(points: Iterator[Point], count: int) -> None:
    """In pairs, after an odd one out. The first pair has room for its pictures."""
    if count % 2:
        _first(next(points))
    for pair in range(count // 2):
        for column in st.columns([5, 6], gap="medium"):
            point = next(points)
            with column:
                _point(point, point.question, has_picture=not pair)


def show() -> None:
    is_treeless = has_only_methods(current().study)
    if not is_treeless:
        results.wait_for_request(results.require(PURPOSE), "the briefing")
    with widgets.row("center", wrap=False):
        heading = st.container(gap=None)
        subject = forms.options()
        forms.downloads(subject)
    settings = subject.study.settings
    title = filter(None, [settings.briefing_title or settings.title, settings.organisation])
    heading.subheader(plain(" · ".join(title), 130), anchor=False)
    if settings.summary:
        lines = filter(None, map(plain, settings.summary.splitlines()))
        st.container(key="point-summary").markdown("  \n".join(lines))
    if is_treeless:
        points = build_report(subject).briefing
        _points(iter(points), len(points))
    else:
        _points(answers(subject), len(ANSWERS))
