"""What-ifs and measures, in sentences and tables."""

import math
from collections.abc import Mapping, Sequence

from riskcore.analysis.result import Analysis
from riskcore.analysis.sensitivity.measures import MOST_EXACT, Frontier, Package
from riskcore.analysis.sensitivity.what_if import Swing, targets
from riskcore.analysis.views.sentences import names
from riskcore.content.tables import Cell, Table, columns
from riskcore.content.wording import chance, counted, listed, money, share, shortened, significant
from riskcore.study.graph import events_by_id
from riskcore.study.model import Change, Event, Measure, Study
from riskcore.study.numbers import percent_text


def target_name(study: Study, change: Change) -> str:
    experts = {expert.id: expert.role or expert.id for expert in study.experts}
    if change.category:
        return f"All {change.category} events" + (
            "" if targets(study, change) else " (there are none now)"
        )
    if change.kind == "weight":
        return f"Weight of {experts[change.expert]}"
    event = events_by_id(study)[change.event].name
    return f"{event}, rated by {experts[change.expert]}" if change.kind == "rating" else event


def describe(study: Study, change: Change) -> str:
    value, terms = change.value or 0, {term.term: term.name for term in study.scale}
    effect = {
        "probability": f"set to {chance(value)}",
        "scale": f"× {value:g}",
        "remove": "removed",
        "certain": "made certain",
        "rating": terms.get(change.term, "abstains"),
        "weight": share(value),
    }
    return f"{shortened(target_name(study, change), 70)}: {effect[change.kind]}"


def movement(before: float, after: float) -> str:
    """ "falls from 4.5% to 2.9% (37% lower)"."""
    if math.isclose(before, after, rel_tol=1e-9):
        return f"stays at {chance(before)}"
    verb, how = "falls" if after < before else "rises", ""
    if before and after:
        ratio = after / before
        how = (
            f"{share(abs(ratio - 1))} {'lower' if ratio < 1 else 'higher'}"
            if ratio < 2
            else f"{significant(ratio, 2)} times as likely"
        )
    if chance(before) == chance(after):
        return f"stays at about {chance(before)} ({how})"
    return f"{verb} from {chance(before)} to {chance(after)}" + (f" ({how})" if how else "")


def scenario_summary(baseline: Analysis, changed: Analysis) -> str:
    before, after = (
        [e for e, rank in a.ranks.items() if rank == 1 and a.basic_shares[e] > 0]
        for a in (baseline, changed)
    )
    verb = "still lead" if before == after else "then lead"
    lead = (
        f" {names(changed, after)} {verb}{'s' if len(after) == 1 else ''}."
        if after and len(changed.ranks) > 1
        else ""
    )
    return f"The top event {movement(baseline.probability, changed.probability)}.{lead}"


def tornado_summary(analysis: Analysis, swings: Sequence[Swing]) -> str:
    first = swings[0]
    if first.top_at_low == first.top_at_high:
        return "No single event moves the top event within this range."
    return (
        f"No event moves the top event more than {names(analysis, [first.event])}: from "
        f"{chance(first.top_at_low)} to {chance(first.top_at_high)}."
    )


def package_summary(analysis: Analysis, package: Package, budget: float | None) -> str:
    currency = analysis.study.settings.currency
    within = "" if budget is None else f" within {money(budget, currency)}"
    if not package.measures:
        return f"No measure{within} lowers the top event."
    chosen = listed((f"“{shortened(m.name, 60)}”" for m in package.measures), 4)
    return (
        f"The best choice{within} is {chosen}, for {money(package.cost, currency)}. The top event "
        f"then {movement(analysis.probability, package.probability)}."
    )


def measure_caveats(study: Study, frontier: Frontier) -> str:
    notes = dict.fromkeys(
        shortened(measure.note, 80).rstrip(".") for measure in study.measures if measure.note
    )
    parts = [f"Note on the measures: {listed(notes, 3)}."] if notes else []
    if not frontier.is_proven:
        parts.append(
            f"With more than {MOST_EXACT} measures this comes from a search, and is not "
            "proven best."
        )
    return " ".join(parts)


def comparison_table(baseline: Analysis, changed: Analysis) -> Table:
    def before(event: str) -> list[Cell]:
        found = baseline.sourced.get(event)
        return [
            found.probability if found else None,
            baseline.basic_shares.get(event),
            baseline.ranks.get(event),
        ]

    rows = []
    for event, rank in changed.ranks.items():
        after: list[Cell] = [changed.sourced[event].probability, changed.basic_shares[event], rank]
        rows.append(
            [
                changed.events[event].name,
                event,
                *(c for pair in zip(before(event), after, strict=True) for c in pair),
            ]
        )
    return Table(
        "Baseline and what-if",
        [
            *columns("text", "Event", "Id"),
            *columns("probability", "Baseline probability", "What-if probability"),
            *columns("share", "Baseline importance", "What-if importance"),
            *columns("count", "Baseline rank", "What-if rank"),
        ],
        rows,
    )


def scenario_table(baseline: Analysis, results: Mapping[str, Analysis | None]) -> Table:
    rows: list[list[Cell]] = []
    for scenario in baseline.study.scenarios:
        what = (
            "; ".join(describe(baseline.study, change) for change in scenario.changes)
            or "No changes"
        )
        if result := results[scenario.name]:
            difference = (
                result.probability / baseline.probability - 1 if baseline.probability else None
            )
            leaders = [
                result.events[e].name
                for e, rank in result.ranks.items()
                if rank == 1 and result.probability
            ]
            rows.append([scenario.name, result.probability, difference, listed(leaders, 2), what])
        else:
            rows.append([scenario.name, None, None, "No result: an event is left unrated", what])
    return Table(
        "Scenarios",
        [
            ("Scenario", "text"),
            ("Top event", "probability"),
            ("Difference", "change"),
            *columns("text", "Leading cause", "Changes"),
        ],
        rows,
    )


def tornado_table(analysis: Analysis, swings: Sequence[Swing]) -> Table:
    return Table(
        "One event at a time",
        [
            *columns("text", "Event", "Id"),
            *columns("probability", "Low", "High", "Top event at low", "Top event at high"),
        ],
        [
            [analysis.events[s.event].name, s.event, s.low, s.high, s.top_at_low, s.top_at_high]
            for s in swings
        ],
    )


def cost_heading(study: Study) -> str:
    return f"Cost ({study.settings.currency})" if study.settings.currency else "Cost"


def reductions(events: Mapping[str, Event], measure: Measure) -> str:
    pairs = measure.reductions.items()
    return "; ".join(f"{events[event].name} by {percent_text(part)}" for event, part in pairs)


def measure_table(analysis: Analysis, each: Sequence[Package], best: Package) -> Table:
    return Table(
        "Each measure by itself",
        [
            *columns("text", "Measure", "Chosen", "Owner"),
            (cost_heading(analysis.study), "typed"),
            ("Top event", "probability"),
            ("Difference", "change"),
            ("Reduces", "text"),
        ],
        [
            [
                p.measures[0].name,
                "Yes" if p.measures[0] in best.measures else "",
                p.measures[0].owner,
                p.cost,
                p.probability,
                p.probability / analysis.probability - 1 if analysis.probability else None,
                reductions(analysis.events, p.measures[0]),
            ]
            for p in sorted(each, key=lambda package: package.probability)
        ],
    )


def frontier_table(study: Study, frontier: Frontier) -> Table:
    return Table(
        "The best set at each cost",
        [(cost_heading(study), "typed"), ("Top event", "probability"), ("Measures", "text")],
        [
            [p.cost, p.probability, "; ".join(m.name for m in p.measures) or counted(0, "measure")]
            for p in frontier.packages
        ],
    )
