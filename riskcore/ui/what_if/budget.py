"""The best set of measures for a budget: the same advice as the briefing's."""

import streamlit as st

from riskcore.analysis.result import Analysis
from riskcore.analysis.sensitivity.advice import (
    JUST_OVER,
    MUCH_BETTER,
    SLIGHT,
    advise,
)
from riskcore.analysis.views import advice as views
from riskcore.analysis.views import advice_tables
from riskcore.content.wording import money
from riskcore.methods import measure_options
from riskcore.study import edits
from riskcore.study.model import Study
from riskcore.study.numbers import number_text, reading_note
from riskcore.ui.shared import results, widgets
from riskcore.ui.shared.charts import show_chart
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.tables import show_table
from riskcore.ui.shared.text import plain
from riskcore.ui.what_if import measures

HOW_COMPUTED = f"""
A measure takes a share off its events, or adds a barrier. Measures on the same event multiply: two
that each take half leave a quarter. Each set is solved on the whole tree, overlaps and all.

With a limit to reach and no budget, the advice is the cheapest set that reaches it.
Within a budget, reaching your limits comes first, and then the least risk. That is the expected
loss if every outcome is in money, and otherwise the top event. A purchase that takes under
{SLIGHT:.0%} off the risk that is left is not advised, unless a limit needs it. A set up to
{JUST_OVER:.0%} over the budget is mentioned if it takes off a further {MUCH_BETTER:.0%}.

A measure's gain is what it takes off today's risk, averaged over the orders in which the advised
measures could be taken (its Shapley value).
"""


def best_for_budget(analysis: Analysis) -> None:
    study = analysis.study
    if not study.measures:
        widgets.answer(
            "List the measures you could pay for, and this finds the best set for a budget."
        )
        measures.add_form(analysis)
        measures.currency_input()
        return
    if why := views.withheld(analysis):
        widgets.answer(why)
        return
    results.wait_for_request(analysis, "the best sets")
    unlimited = edits.with_settings(study, budget=None, tolerable=None, acceptable=None)
    advice = advise(
        results.derived("options", lambda: measure_options(analysis), unlimited), analysis
    )
    widgets.answer(views.finding(advice))
    with widgets.row():
        measures.add_menu(analysis)
        stored, summary = measures.amount_text(study, study.settings.budget), "Changed the budget"
        widgets.saved_input(
            "Budget", "budget", stored, _with_budget, summary, placeholder="No limit", width=200
        )
        measures.currency_input()
        if (budget := study.settings.budget) is not None and not current().refused_inputs():
            st.caption(plain(f"Read as {money(budget, study.settings.currency)}"), width="content")
    if actions := advice_tables.action_table(advice):
        show_table(actions)
    widgets.note(" ".join([*views.details(advice), views.caveats(advice)]).strip())
    if remarks := views.remarks(advice):
        st.markdown(widgets.bullets(remarks))
    show_chart(advice_tables.cost_curve(advice), "Cost against risk", 300)
    for table in filter(
        None, [advice_tables.choice_table(advice), advice_tables.left_out_table(advice)]
    ):
        show_table(table)
    show_table(advice_tables.measure_table(advice))
    show_table(advice_tables.frontier_table(study, advice.options.frontier), 6)
    widgets.how_computed(HOW_COMPUTED)


def _with_budget(study: Study, text: str) -> Study:
    study, budget = widgets.typed_amount(study, text)
    if budget is not None and text.strip() == number_text(budget):
        current().notes += filter(None, [reading_note(text, budget)])
    return edits.with_settings(study, budget=budget)
