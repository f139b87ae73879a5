"""How wide the result's range is, and what would narrow it."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from riskcore.analysis import monte_carlo
from riskcore.analysis.ranges import Lead, to_find_out, top_draws
from riskcore.analysis.result import Analysis
from riskcore.analysis.views import sentences, spread
from riskcore.content.headings import heading
from riskcore.study.errors import StudyError
from riskcore.ui.shared import results, widgets
from riskcore.ui.shared.charts import show_chart
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.tables import show_table
from riskcore.ui.shared.text import plain

HOW_COMPUTED = """
Each event that has a distribution is drawn at random, and the tree is solved for every draw. The
**range** runs from the 5th to the 95th percentile of the draws.

- **A judged event** is drawn from its panel: an expert by their share, a score from their fuzzy
  number, and then the curve. Its estimate is the pooled one. A Gaussian copula ties the judged
  events together: at a correlation of 0 their errors cancel, which makes the range too narrow.
- **A data model's** estimate is its mean; a formula's takes each deviate at its mean.
- **A fixed figure** is the same in every draw.

The histogram's end bins take all the draws beyond them.
"""


def _choices(whole: Analysis) -> tuple[str, int]:
    """The event whose spread is shown, and the number of draws."""
    with widgets.row():
        gates = [whole.top, *(whole.events[gate] for gate in reversed(whole.gates))]
        gate = widgets.choose("Of", widgets.labels(gates))
        sizes = (2000, monte_carlo.SAMPLES, 200_000)
        samples = st.selectbox("Draws", sizes, 1, "{:,}".format, width=130)
        widgets.number_setting(heading("seed"), "seed", width=130)
        if len(whole.judged_events) > 1:
            tip = (
                "From 0, where the panel's errors are unrelated, to 1, where it errs alike on all."
            )
            label = heading("panel_correlation")
            widgets.number_setting(label, "panel_correlation", width=230, help=tip)
    return gate, samples


def _find_out(analysis: Analysis, leads: Sequence[Lead]) -> None:
    st.subheader(spread.FIND_OUT, anchor=False)
    st.markdown(plain(spread.find_out_sentence(analysis, leads)))
    if chart := spread.find_out_chart(analysis, leads, 6):
        show_chart(chart, spread.FIND_OUT)


def _tables(analysis: Analysis, summary: monte_carlo.Summary, leads: Sequence[Lead]) -> None:
    show_table(spread.spread_table(analysis, summary))
    if spread.find_out_chart(analysis, leads, 6):
        table = replace(spread.find_out_table(analysis, leads), title="If one event were known")
        show_table(table, 6)
        widgets.note(spread.FIND_OUT_EXPLAINED)


def show(whole: Analysis) -> None:
    if not monte_carlo.has_spread(whole):
        why = f"{spread.FIXED} A cause gets a range from experts' ratings, or from its records."
        widgets.send_to(why, "Ratings", "Data and uncertainty")
        return
    results.wait_for_request(whole, "the range")
    lead = st.container()
    gate, samples = _choices(whole)
    try:
        analysis = whole if gate == whole.top.id else Analysis(current().study, gate)
    except StudyError as error:
        results.show_missing([replace(p, table=p.table or "events") for p in error.problems])
        return
    if (draws := top_draws(analysis)) is None:
        widgets.answer(f"{sentences.likelihood(analysis)} {spread.FIXED}", lead)
        return
    if samples != monte_carlo.SAMPLES:
        draws = monte_carlo.sample_top(analysis, samples)
        widgets.note(
            f"The briefing and the reports quote the range of {monte_carlo.SAMPLES:,} draws."
        )
    summary = monte_carlo.summarise(draws, analysis.figure)
    widgets.answer(spread.spread_summary(analysis, summary), lead)
    widgets.note(
        " ".join([*spread.spread_notes(analysis, summary), spread.correlation_note(analysis)])
    )
    left, right = st.columns(2, gap="medium")
    with left:
        mark = ("Estimate", analysis.figure)
        show_chart(
            spread.histogram({"Draws": draws}, analysis.figure, mark=mark), "The histogram", 290
        )
    leads = results.derived(
        "leads", lambda: to_find_out(analysis), (analysis.study, analysis.top.id)
    )
    with right:
        _find_out(analysis, leads)
    if chart := spread.time_chart(analysis):
        st.subheader("Over time", anchor=False)
        show_chart(chart, "The probability over time", 290)
    widgets.fold("The figures, as tables", "spread", lambda: _tables(analysis, summary, leads))
    widgets.how_computed(HOW_COMPUTED)
