import streamlit as st

from riskcore.content.blocks import Point
from riskcore.methods import has_only_methods
from riskcore.report.briefing import briefing
from riskcore.report.document import build_report
from riskcore.ui.briefing import forms
from riskcore.ui.shared import results, widgets
from riskcore.ui.shared.charts.content import show_visual
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.text import plain

PICTURE_PX = 270


def show() -> None:
    is_treeless = has_only_methods(current().study)
    if not is_treeless:
        purpose = "This page answers a manager's questions on one screen, and makes the reports."
        results.wait_for_request(results.require(purpose), "the briefing")
    with widgets.row(vertical_alignment="center", wrap=False):
        heading = st.container(gap=None)
        subject = forms.options()
        forms.downloads(subject)
    settings = subject.study.settings
    with heading:
        title = " · ".join(
            filter(None, [settings.briefing_title or settings.title, settings.organisation])
        )
        st.subheader(plain(title, 130), anchor=False)
    if settings.summary:
        with st.container(key="point-summary"):
            st.markdown("  \n".join(filter(None, map(plain, settings.summary.splitlines()))))

    points = list(build_report(subject).briefing) if is_treeless else briefing(subject)
    if len(points) % 2:
        _point(points.pop(0), "first")
    for start in range(0, len(points), 2):
        for column, point in zip(
            st.columns([5, 6], gap="medium"), points[start : start + 2], strict=True
        ):
            with column:
                _point(point, point.question, has_picture=not start)


def _point(point: Point, key: str, *, has_picture: bool = False) -> None:
    with st.container(key=f"point-{key}", gap=None):
        st.markdown(f":primary[{point.question}] **{plain(point.finding)}**")
        st.markdown(plain(" ".join(point.details)))
        if has_picture and point.visual:
            show_visual(point.visual, point.question, PICTURE_PX)
