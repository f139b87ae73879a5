"""Validation of the pool fire, the coded accidents and the facilities."""

from riskcore.study.errors import Faults, identifiers, repeated, suggest
from riskcore.study.graph import basic_event_ids
from riskcore.study.model import Study
from riskcore.study.periods import MOST_FORECAST, all_periods, past_periods, period_named
from riskcore.study.taxonomies import MARITIME

_MAY_BE_ZERO = ("wind_m_s", "people", "nearest_m", "soot_cover", "soot_yield", "humidity")
_RANGES = {
    **dict.fromkeys(
        ("humidity", "radiated_fraction", "soot_cover", "clothing_factor", "soot_yield"), (0, 1)
    ),
    "air_temperature_k": (200, 350),
    "diameter_m": (0.01, 2000),
    "wind_m_s": (0, 60),
    "safe_flux_kw_m2": (0.01, 50),
    "heat_of_combustion_mj_kg": (1, 150),
    "burning_rate_kg_m2_s": (1e-4, 2),
    "air_density_kg_m3": (0.3, 2),
}


def _fire(study: Study) -> Faults:
    if (fire := study.fire) is None:
        return
    for name, value in fire:
        low, high = _RANGES.get(name, (0, 1e9))
        if isinstance(value, float | int) and (
            not low <= value <= high or (value == 0 and name not in _MAY_BE_ZERO)
        ):
            yield (
                name,
                f"The fire's {name} is {value:g}.",
                f"Use {low:g} to {high:g}." if name in _RANGES else "Use a number above 0.",
            )
    if fire.diameter_m is None and fire.volume_m3 is None:
        yield "diameter_m", "The pool has no size.", "Give its diameter, or the volume spilled."
    if fire.burning_rate_kg_m2_s is None and None in (
        fire.boiling_point_k,
        fire.heat_of_vaporisation_kj_kg,
        fire.specific_heat_kj_kg_k,
    ):
        yield (
            "fuel",
            "The fuel has no burning rate.",
            "Give one, or its boiling point, heat of vaporisation and specific heat.",
        )
    if fire.nearest_m >= fire.farthest_m:
        yield (
            "farthest_m",
            "The people's nearest distance is not below their farthest.",
            "Mend one.",
        )
    if not fire.acceptable_risk <= fire.tolerable_risk <= fire.unacceptable_risk:
        yield (
            "tolerable_risk",
            "The acceptance lines are out of order.",
            "They rise from acceptable to unacceptable.",
        )
    if fire.curve not in {"", *(gauge.run for gauge in study.gauges)}:
        yield "curve", f"There is no FDS run “{fire.curve}”.", "Import it, or use the solid flame."


def _tanks(study: Study) -> Faults:
    yield from (
        (t.name, f"{t.name} is at {t.distance_m:g} m.", "Use 0 or more.")
        for t in study.tanks
        if t.distance_m < 0
    )


def _gauges(study: Study) -> Faults:
    for gauge in study.gauges:
        if gauge.distance_m < 0 or gauge.heat_flux_kw_m2 < 0:
            yield gauge.run, f"A gauge of {gauge.run} has a negative figure.", "Use 0 or more."


def _factors(study: Study) -> Faults:
    levels = dict.fromkeys(entry.level for entry in study.taxonomy or MARITIME)
    basic = {"", *(basic_event_ids(study) if study.factors else ())}
    accidents = {"", *(accident.id for accident in study.accidents)}
    for row in study.factors:
        if row.level not in levels:
            yield (
                row.factor,
                f"The factor “{row.factor}” is under the unknown level “{row.level}”.",
                suggest(row.level, levels, "Use a level of the taxonomy."),
            )
        if row.count < 0:
            yield (
                row.factor,
                f"The factor “{row.factor}” has the count {row.count}.",
                "Use 0 or more.",
            )
        if row.event not in basic:
            yield (
                row.factor,
                f"The factor “{row.factor}” is tied to {row.event}, which is no basic event.",
                suggest(row.event, basic, "Name one."),
            )
        if row.accident not in accidents:
            yield (
                row.factor,
                f"The factor “{row.factor}” names the unknown accident {row.accident}.",
                "Add it, or remove the factor.",
            )


def _accidents(study: Study) -> Faults:
    yield from identifiers("accident", [accident.id for accident in study.accidents])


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


def _capacity_settings(study: Study) -> Faults:
    limits = {
        "demand_cv": 10,
        "capacity_cv": 10,
        "correlation": 0.99,
        "target_overload": 1,
        "forecast_periods": MOST_FORECAST,
        "accidents": 1e9,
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


RULES = [
    ("fire", _fire),
    ("tanks", _tanks),
    ("gauges", _gauges),
    ("accidents", _accidents),
    ("factors", _factors),
    ("settings", _capacity_settings),
    ("facilities", _facilities),
    ("overloads", _overloads),
]
