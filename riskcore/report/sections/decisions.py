"""How firm the result is, and what to do about it."""

from dataclasses import replace

from riskcore.analysis.sensitivity.equal_weights import compare_equal_weights
from riskcore.analysis.sensitivity.random_weights import SAMPLES
from riskcore.analysis.sensitivity.what_if import scenario_outcomes, tornado
from riskcore.analysis.views import advice_tables, robustness, sentences, tables, what_if
from riskcore.content.blocks import Block, Bullets, Heading, Section
from riskcore.report.advice import action
from riskcore.report.subject import Subject


def sensitivity(subject: Subject) -> Section | None:
    analysis, checks = subject.analysis, subject.robustness
    blocks: list[Block] = []
    if checks:
        checks.work_out()
        comparison = compare_equal_weights(analysis)
        blocks += [
            "The result was worked out again with one choice changed at a time. These checks test "
            "the ranking and the method; the range to quote is under Uncertainty.",
            Bullets(robustness.verdict_sentences(checks)),
            *[robustness.METHODS_EXPLAINED] * bool(checks.methods),
            robustness.variation_table(
                "One choice changed at a time", checks.analysis, checks.variations
            ),
            robustness.random_sentence(checks.random, f"{SAMPLES:,} random weightings"),
            replace(robustness.rank_table(checks.analysis, checks.random), printed_rows=10),
            sentences.equal_weights_summary(analysis, comparison),
            replace(tables.equal_weights_table(analysis, comparison), printed_rows=0),
            replace(robustness.alpha_cut_table(checks.cuts), printed_rows=0),
        ]
    if swings := tornado(analysis, 2):
        summary = "Each cause was halved and doubled in turn. "
        summary += robustness.swing_sentence(analysis, swings)
        blocks += [summary, replace(what_if.tornado_table(analysis, swings), printed_rows=8)]
    return Section("Sensitivity", blocks) if blocks else None


def measures(subject: Subject) -> Section:
    analysis, study, point = subject.analysis, subject.study, action(subject)
    blocks: list[Block] = [" ".join([point.finding, *point.details]).strip()]
    if advice := subject.advice:
        frontier = advice_tables.frontier_table(study, advice.options.frontier)
        parts = (
            point.table,
            Bullets(point.items) if point.items else None,
            advice_tables.choice_table(advice),
            advice_tables.left_out_table(advice),
            "The curve shows the most that each sum of money could achieve.",
            advice_tables.cost_curve(advice),
            advice_tables.measure_table(advice),
            replace(frontier, printed_rows=0),
        )
        blocks += filter(None, parts)
    if study.scenarios:
        blocks += [
            Heading("What-ifs"),
            what_if.scenario_table(analysis, scenario_outcomes(analysis)),
        ]
    return Section("Measures", blocks)
