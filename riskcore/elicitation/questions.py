"""What an expert is asked about an event, and what each word means as an answer."""

from collections import Counter
from collections.abc import Sequence

from riskcore.content.wording import chance_with_odds, how_often, one_in
from riskcore.elicitation.panel import term_figure
from riskcore.study.durations import after_over
from riskcore.study.model import Event, Kind, Study, Term

# Under the question on demand. Asked how often “Smoking near the silo” fails, one may answer the
# opposite.
CONDITION = "For a condition: how often is it so at that moment?"


def question(kind: Kind, period: str) -> str:
    if kind == "occurs":
        return "How often?"
    if kind == "on-demand":
        return "When it is needed, how often does it fail?"
    return f"How likely is this over {after_over(period)}?" if period else "How likely is this?"


def titles(events: Sequence[Event]) -> dict[str, str]:
    """Each basic event's name on one line, with the gate above it if another has that name too."""
    names = {event.id: " ".join(event.name.split()) for event in events}
    above = {cause: names[gate.id] for gate in events for cause in gate.inputs}
    causes = [event.id for event in events if not event.gate]
    uses = Counter(names[key].casefold() for key in causes)
    return {
        key: f"{names[key]}, under {above[key]}"
        if uses[names[key].casefold()] > 1 and key in above
        else names[key]
        for key in causes
    }


def meaning_text(term: Term, kind: Kind, study: Study) -> str:
    """What a unanimous panel's word gives: “once in 10 years”, “1 in 10”, or for a blank kind
    “4.5%, about 1 in 22”. Blank where the stated scale says nothing for this kind."""
    figure = term_figure(term, kind, study)
    return "" if figure is None else figure_text(figure, kind)


def figure_text(figure: float, kind: Kind) -> str:
    if kind == "occurs":
        return how_often(figure)
    return one_in(figure) if kind else chance_with_odds(figure)
