"""What an unfinished study still lacks before it can give a result."""

from riskcore.analysis import sources
from riskcore.elicitation.weights import weight_gaps
from riskcore.study.errors import Problem
from riskcore.study.graph import bottom_up, events_by_id, top_events
from riskcore.study.model import Study
from riskcore.study.validation import inputs_needed


def gaps(study: Study, top: str | None = None) -> list[Problem]:
    """For one top event, or for all. A problem's `table` says where it is mended."""
    if not study.events:
        return [Problem("The study has no fault tree yet.", "Add a top event.", "events")]
    tops = [top] if top else top_events(study)
    sourced = sources.resolve(study)
    found: list[Problem] = []
    waits_for_weights = False
    for event in bottom_up(events_by_id(study), *tops, in_play=True):
        if event.applies != "yes" or event.id in sourced:
            continue
        if event.gate:
            if (short := inputs_needed(event) - len(event.inputs)) > 0:
                mend = f"Add {'one' if short == 1 else short} under it."
                state = "too few causes for its gate" if event.inputs else "no causes"
                found.append(Problem(f"{event.label} has {state}.", mend, "events", event.id))
        elif study.ratings.get(event.id):
            waits_for_weights = True
        else:
            message = f"{event.label} has no probability."
            mend = "Have an expert rate it, or give it a fixed probability."
            found.append(Problem(message, mend, "ratings", event.id))
    return found + (weight_gaps(study) if waits_for_weights else [])
