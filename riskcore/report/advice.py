"""The briefing's last answer: what to do."""

from itertools import islice

from riskcore.analysis.result import Analysis
from riskcore.analysis.sensitivity.measures import draws_with
from riskcore.analysis.verdict import ON_LIMIT, limits
from riskcore.analysis.views import advice as views
from riskcore.analysis.views import advice_tables, units, verdicts, what_if
from riskcore.analysis.views.sentences import names
from riskcore.content.blocks import Point
from riskcore.report.subject import Subject
from riskcore.study.model import Measure


def action(subject: Subject) -> Point:
    question, analysis = "What should we do?", subject.analysis
    if why := views.withheld(analysis):
        return Point(question, why)
    if (advice := subject.advice) is None:
        return _with_no_measures(question, analysis)
    table = advice_tables.action_table(advice)
    return Point(
        question,
        views.finding(advice),
        [*views.details(advice), views.caveats(advice)],
        None if table else advice_tables.cost_curve(advice),
        views.remarks(advice),
        table,
    )


def _with_no_measures(question: str, analysis: Analysis) -> Point:
    """Nobody can prevent a cloudburst, so this says where to look, and not what to do there."""
    targets = [e for e in islice(analysis.adjustable, 2) if analysis.basic_shares[e] > 0]
    if not targets:
        return Point(
            question, "No measures have been costed, and no single cause would lower the risk."
        )
    (halved,) = analysis.figures_with([{e: analysis.sourced[e].figure / 2 for e in targets}])
    which = "both causes" if len(targets) > 1 else "that cause"
    guide = (
        f"No measures have been costed. As a guide, with {which} half as likely, the risk "
        f"{what_if.movement(analysis.figure, halved)}."
    )
    rows = [("As assessed", analysis.figure), (f"With {which} half as likely", halved)]
    return Point(
        question,
        f"Look first for ways to lower the risk from {names(analysis, targets)}.",
        [guide, *_against_limit(analysis, targets, halved)],
        what_if.top_event_bars(rows, ["As assessed"], units.top_axis(halved)),
    )


def _against_limit(analysis: Analysis, targets: list[str], halved: float) -> list[str]:
    """Of the limits that today's estimate is above, up to the first that halving misses."""
    stated, found = limits(analysis), list[str]()
    named = {"tolerable": stated.tolerable, "acceptable": stated.acceptable} if stated else {}
    above = {n: x for n, x in named.items() if x is not None and analysis.figure > x * ON_LIMIT}
    halving, draws = Measure(id="", cost=0, reductions=dict.fromkeys(targets, 0.5)), None
    for name, limit in above.items():
        words = "" if found else verdicts.in_terms_of(analysis, halved, [*above.values()])
        lead = f"At about {words}, that" if words else "The halving" if found else "That"
        told = f"the {name} limit of {verdicts.limit_words(analysis, limit)}"
        if halved > limit * ON_LIMIT:
            return [*found, f"{lead} is not enough to reach {told}."]
        draws = draws if found else draws_with(analysis, [halving])
        found.append(f"{lead} reaches {told}. {verdicts.still_above(draws, name, limit)}".strip())
    return found
