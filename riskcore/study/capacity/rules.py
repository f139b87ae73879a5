"""What facilities must satisfy, and how overloads follow their events."""

from collections.abc import Mapping

from riskcore.study.capacity.periods import MOST_FORECAST, all_periods, past_periods, period_named
from riskcore.study.errors import Faults, identifiers, repeated, suggest
from riskcore.study.graph import basic_event_ids
from riskcore.study.ids import kept
from riskcore.study.model import Study


def _facilities(study: Study) -> Faults:
    yield from identifiers("facility", [facility.id for facility in study.facilities])
    periods = past_periods(study)
    for facility in study.facilities:
        if (
            min(
                facility.capacity,
                facility.demand_cv or 0,
                facility.capacity_cv or 0,
                *facility.demand.values(),
            )
            < 0
        ):
            yield facility.id, f"{facility.name} has a negative figure.", "Use 0 or more."
        if missing := [period for period in periods if period not in facility.demand]:
            yield (
                facility.id,
                f"{facility.name} has no demand for {missing[0]}.",
                "Give one for every period; 0 if it was idle.",
            )


def _settings(study: Study) -> Faults:
    limits = {
        "demand_cv": 10,
        "capacity_cv": 10,
        "correlation": 0.99,
        "target_overload": 1,
        "forecast_periods": MOST_FORECAST,
    }
    for name, highest in limits.items():
        if not 0 <= (value := getattr(study.settings, name)) <= highest:
            yield name, f"The setting {name} is {value:g}.", f"Use 0 to {highest:g}."


def _overloads(study: Study) -> Faults:
    basic = basic_event_ids(study) if study.overloads else set()
    known = {"", *(name for facility in study.facilities for name in (facility.id, facility.stage))}
    for event in repeated(link.event for link in study.overloads):
        yield event, f"{event} is tied to two overloads.", "Keep one."
    for link in study.overloads:
        for value, options, kind in (
            (link.event, basic, "basic event"),
            (link.of, known, "facility or stage"),
            (period_named(study, link.period), all_periods(study), "period"),
        ):
            if value not in options:
                yield (
                    link.event,
                    f"The overload of {link.event} names “{value}”, which is no {kind}.",
                    suggest(value, options, "Mend or remove that tie."),
                )
    # The tree takes its basic events as independent, and these would be far from it.
    holders: dict[tuple[str, str], str] = {}
    for link in study.overloads:
        covered = [f.id for f in study.facilities if link.of in ("", f.id, f.stage)]
        period = period_named(study, link.period)
        others = {holders.setdefault((key, period), link.event) for key in covered}
        for other in sorted(others - {link.event}):
            yield (
                link.event,
                f"The overloads of {other} and {link.event} share a facility in {link.period}.",
                "Tie each facility once, and join those events with an OR gate.",
            )


def follow_events(study: Study, ids: Mapping[str, str], basic: Mapping[str, str]) -> Study:
    return study.but(overloads=kept(study.overloads, "event", basic))


RULES = [("settings", _settings), ("facilities", _facilities), ("overloads", _overloads)]
