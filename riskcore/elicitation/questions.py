"""What an expert is asked about an event, and what each word means as an answer."""

from riskcore.content.wording import chance_with_odds, how_often, one_in
from riskcore.elicitation.panel import term_figure
from riskcore.study.model import Kind, Study, Term


def question(kind: Kind, period: str) -> str:
    if kind == "occurs":
        return "How often?"
    if kind == "on-demand":
        return "When it is needed, how often does it fail?"
    return f"How likely is this over {period}?" if period else "How likely is this?"


def meaning_text(term: Term, kind: Kind, study: Study) -> str:
    """What a unanimous panel's word gives: “once in 10 years”, “1 in 10”, or for a blank kind
    “4.5%, about 1 in 22”. Blank where the stated scale says nothing for this kind."""
    figure = term_figure(term, kind, study)
    return "" if figure is None else figure_text(figure, kind)


def figure_text(figure: float, kind: Kind) -> str:
    if kind == "occurs":
        return how_often(figure, is_rough=False)
    return one_in(figure) if kind else chance_with_odds(figure)
