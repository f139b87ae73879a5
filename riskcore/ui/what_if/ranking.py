"""The ranking beside the baseline. Plain HTML, since Plotly would lag behind a slider."""

from itertools import islice

import streamlit as st

from riskcore.analysis.result import Analysis
from riskcore.content.wording import share
from riskcore.drawing.palette import BLUE, GREY
from riskcore.ui.shared.text import chart_text

_MOST_ROWS = 8


def show_ranking(baseline: Analysis, changed: Analysis) -> None:
    events = list(islice(changed.ranks, _MOST_ROWS))
    sides = ((baseline.basic_shares, GREY), (changed.basic_shares, BLUE))
    widest = max(shares.get(event, 0) for shares, _ in sides for event in events)

    def bar(importance: float, colour: str) -> str:
        width = importance / widest if importance > 0 else 0
        return f'<i style="width: {width:.1%}; background: {colour}"></i>'

    def row(event: str) -> str:
        record, rank, was = changed.events[event], changed.ranks[event], baseline.ranks.get(event)
        moved = "" if was == rank else f"was {was}" if was else "new"
        return (
            f"<tr><td><b>{rank}</b> <small>{moved}</small></td>"
            f"<td><bdi>{chart_text(record.name, 120)}</bdi> "
            f"<small>{chart_text(event, 20) if record.description else ''}</small></td>"
            f"<td>{''.join(bar(shares.get(event, 0), colour) for shares, colour in sides)}</td>"
            f"<td>{share(baseline.basic_shares[event]) if was else ''}</td>"
            f"<td><b>{share(changed.basic_shares[event])}</b></td></tr>"
        )

    st.html(
        '<table class="ranking" aria-label="The ranking beside the baseline"><tr>'
        "<th>Rank</th><th>Cause</th><th>Importance</th>"
        f'<th style="border-color: {GREY}">Baseline</th>'
        f'<th style="border-color: {BLUE}">What-if</th></tr>{"".join(map(row, events))}</table>'
    )
