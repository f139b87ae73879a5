"""What coded accidents must satisfy, and how they follow their events."""

from collections.abc import Mapping

from riskcore.study.errors import Faults, identifiers, suggest
from riskcore.study.graph import basic_event_ids
from riskcore.study.human_factors.taxonomies import MARITIME
from riskcore.study.model import Study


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


def _settings(study: Study) -> Faults:
    if not 0 <= (count := study.settings.accidents) <= 1e9:
        yield "accidents", f"The setting accidents is {count:g}.", "Use 0 to 1e+09."


def _accidents(study: Study) -> Faults:
    yield from identifiers("accident", [accident.id for accident in study.accidents])


def follow_events(study: Study, ids: Mapping[str, str], basic: Mapping[str, str]) -> Study:
    return study.but(
        factors=[r.but(event=basic.get(r.event, "")) if r.event else r for r in study.factors]
    )


RULES = [("settings", _settings), ("accidents", _accidents), ("factors", _factors)]
