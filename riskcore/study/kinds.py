"""A cause occurs at a rate or fails on demand: the rules of that, and which a new one is."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import fmean

from riskcore.study.errors import Faults
from riskcore.study.graph import events_by_id, occurring
from riskcore.study.model import Event, Kind, Study, Term

# The fields that only a basic event has.
OF_CAUSES = (
    "probability",
    "expression",
    "kind",
    "frequency",
    "duration_hours",
    "test_interval_hours",
)
KINDS: tuple[Kind, Kind] = ("occurs", "on-demand")
COLUMNS = {"occurs": "frequency", "on-demand": "on_demand"}
_MOST_A_YEAR = 1e9


def is_stated(scale: Sequence[Term]) -> bool:
    return any(term.meaning(kind) is not None for term in scale for kind in KINDS)


def proposed_kind(study: Study, event_id: str) -> Kind:
    """One thing sets an accident off, and the others let it through. So under an AND or a vote
    where something else already occurs, a cause fails on demand; and so does all of a barrier's
    tree, and a cause beside ones that all do. Any other occurs."""
    events = events_by_id(study)
    others = {**events, event_id: events[event_id].but(kind="on-demand")}
    happening = occurring(others, *others)
    parents = {cause: gate for gate in reversed(study.events) for cause in gate.inputs}
    own = event_id
    while gate := parents.get(own):
        beside = [events[cause] for cause in gate.inputs if cause != own]
        is_set_off = any(event.id in happening for event in beside)
        if gate.gate in ("NOT", "XOR") or (gate.gate == "AND" and is_set_off):
            return "on-demand"
        if gate.gate != "AND" and is_set_off:
            return "occurs"
        own = gate.id
    return "on-demand" if own in {question.event for question in study.questions} else "occurs"


def event_faults(study: Study) -> Faults:
    for event in study.events:
        fields = vars(event)  # much quicker than a record's attributes
        if fields["kind"] or not (
            fields["frequency"] is fields["duration_hours"] is fields["test_interval_hours"] is None
        ):
            yield from (
                (event.id, f"{event.label} {fault}.", mend) for fault, mend in _faults(event)
            )


def _faults(event: Event) -> Iterator[tuple[str, str]]:
    if event.gate:
        mend = "A gate's kind and frequency come from its causes: give these to them."
        yield "is a gate, but has a kind, a frequency or a time", mend
        return
    if not 0 <= (frequency := event.frequency or 0) <= _MOST_A_YEAR:
        yield f"has the frequency {frequency:g}", "Use 0 or more, in times a year."
    if (duration := event.duration_hours or 0) < 0:
        yield f"has the duration {duration:g} hours", "Use 0 or more."
    if (interval := event.test_interval_hours) is not None and interval <= 0:
        yield f"has the test interval {interval:g} hours", "Use more than 0, or clear it."
    if event.frequency is not None and event.probability is not None:
        yield "has both a frequency and a probability", "Keep one."
    if event.occurs and interval is not None:
        mend = "Only a hidden failure is found by a test: make it on-demand, or clear the interval."
        yield "occurs, but has a test interval", mend
    if event.kind == "on-demand" and event.frequency is not None and interval is None:
        mend = "Give its test interval too, or a probability instead; or say that it occurs."
        yield "fails on demand, but has a frequency", mend
    if event.duration_hours is not None and not event.occurs:
        mend = "Only an occurrence lasts for a time: say that it occurs, or clear the duration."
        yield "has a duration, but does not occur", mend


def scale_faults(scale: Sequence[Term]) -> Faults:
    rising = sorted((term for term in scale if term.corners), key=lambda t: fmean(t.corners))
    for kind, highest in zip(KINDS, (_MOST_A_YEAR, 1), strict=True):
        stated = [(term, value) for term in rising if (value := term.meaning(kind)) is not None]
        column = f"“{COLUMNS[kind]}”"
        for term, value in stated:
            if not 0 < value <= highest:
                mend = "Use a number above 0" + (", and at most 1." if highest == 1 else ".")
                yield term.term, f"The term {term.term} has {value:g} for {column}.", mend
        for (lower, less), (higher, more) in pairwise(stated):
            if more < less or (more != less and lower.corners == higher.corners):
                message = (
                    f"For {column}, the term {higher.term} means {more:g} and {lower.term} means "
                    f"{less:g}, against the order of their corners."
                )
                yield higher.term, message, "Make the meanings rise with the words."
        if len(stated) == 1:
            mend = "A curve needs two or more: give the other terms theirs."
            yield stated[0][0].term, f"Only {stated[0][0].term} has a {column}.", mend
