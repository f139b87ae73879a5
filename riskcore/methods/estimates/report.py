"""What answers in numbers add to the command line, and to the report of a study with no tree."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from riskcore.analysis.result import Analysis
from riskcore.analysis.sources.numbers import pools
from riskcore.analysis.views.performance import POOL_NAMES
from riskcore.content.blocks import Point, Section
from riskcore.content.tables import Kind, Table
from riskcore.content.wording import counted, listed, significant
from riskcore.elicitation.classical import Performance, Score, performance
from riskcore.elicitation.weights import weight_gaps
from riskcore.study.errors import refuse
from riskcore.study.graph import events_by_id
from riskcore.study.model import Event, Item, Study

_WEIGHTS = {
    "equal": "equal weights",
    "direct": "the weights that were typed",
    "criteria": "weights from the criteria",
    "performance": "the weights earned on the known questions",
}
_UNITS = {"occurs": "a year", "on-demand": "on demand"}


def keys(study: Study, _: Analysis | None) -> dict[str, Any]:
    if (found := performance(study)) is None:
        return {}
    refuse(weight_gaps(study))
    estimates = {
        key: {
            f"q{level:.10g}": value
            for level, value in zip(study.levels, pool.quantile(found.levels).tolist(), strict=True)
        }
        for key, pool in pools(study, found.answered).items()
    }
    if not found.seeds:
        return {"estimates": estimates}
    experts = {
        expert: _score_keys(score) | {"weight": score.weight, "seeds": score.seeds}
        for expert, score in found.experts.items()
    }
    scores = {
        name: _score_keys(score) | ({"cut_off": score.cut_off} if "optimised" in name else {})
        for name, score in found.pools.items()
    }
    return {"performance": {"experts": experts, "pools": scores}, "estimates": estimates}


def _score_keys(score: Score) -> dict[str, float | None]:
    return {
        "calibration": score.calibration if score.seeds else None,
        "information": score.information if score.seeds else None,
    }


def summary(study: Study, _: Analysis | None) -> Iterator[str]:
    if (found := performance(study)) and found.seeds:
        tested = sum(score.seeds > 0 for score in found.experts.values())
        equal, earned = found.pools["equal"], found.pools["global"]
        yield (
            f"{counted(tested, 'expert')} gave numbers for "
            f"{counted(len(found.seeds), 'known question')}. The pooled "
            f"{study.levels[-1] - study.levels[0]:g}% range held {earned.inside} of the known "
            f"answers with the weights earned on those questions, and {equal.inside} with equal "
            "weights."
        )
    elif study.items and not study.events:
        yield (
            f"The study has {counted(len(study.items), 'question')} and no fault tree. "
            + (
                "None that was answered in numbers has a known answer, so the panel is untested."
                if found
                else "Nobody has answered in numbers yet."
            )
        )


def details(study: Study) -> Iterator[str | Table]:
    """For the command line, which is the facilitator's, and so names the experts."""
    if (found := performance(study)) is None:
        return
    if found.seeds:
        yield _expert_table(found)
        yield _pool_table(found)
        yield _leave_out_sentence(found)
    yield from _estimates(study, found)


def sections(study: Study, analysis: Analysis | None) -> Iterator[Section]:
    if study.events or not study.items:
        return
    finding, found = " ".join(summary(study, analysis)), performance(study)
    blocks = list(_estimates(study, found)) if found else []
    table = next((block for block in blocks if isinstance(block, Table)), None)
    sentences = [block for block in blocks if isinstance(block, str)]
    first = replace(table, printed_rows=5) if table else None
    point = Point("What does the panel estimate?", finding, sentences, table=first)
    yield Section("The panel's estimates", [finding, *blocks], [point])


def _expert_table(found: Performance) -> Table:
    columns: list[tuple[str, Kind]] = [
        ("Expert", "text"),
        ("Known questions", "count"),
        ("Inside the range", "count"),
        ("Calibration", "number"),
        ("Information", "score"),
        ("Earned weight", "share"),
    ]
    ranked = sorted(found.experts.items(), key=lambda pair: -pair[1].weight)
    rows = [[key, s.seeds, s.inside, *_score_keys(s).values(), s.weight] for key, s in ranked]
    return Table("The experts on the known questions", columns, rows)


def _pool_table(found: Performance) -> Table:
    columns: list[tuple[str, Kind]] = [
        ("Pool", "text"),
        ("Inside the range", "count"),
        ("Calibration", "number"),
        ("Information", "score"),
    ]
    rows = [[POOL_NAMES[key], s.inside, *_score_keys(s).values()] for key, s in found.pools.items()]
    return Table("The pools, scored on the questions that set their weights", columns, rows)


def _leave_out_sentence(found: Performance) -> str:
    sentences = []
    for kind, noun in (("seed", "known question"), ("expert", "expert")):
        others = (left.performance for left in found.leave_outs if left.kind == kind)
        if scores := [other.pools["global"].calibration for other in others if other.seeds]:
            sentences.append(
                f"With one {noun} left out at a time, the calibration with global weights is "
                f"from {significant(min(scores))} to {significant(max(scores))}."
            )
    return " ".join(sentences)


def _estimates(study: Study, found: Performance) -> Iterator[str | Table]:
    """Of what has no known answer."""
    if gaps := weight_gaps(study):
        yield f"There are no estimates yet. {gaps[0]}"
        return
    asked: dict[str, Event | Item] = {**events_by_id(study), **{i.id: i for i in study.items}}
    pooled = pools(study, [key for key in found.answered if key not in found.seeds])
    columns: list[tuple[str, Kind]] = [(f"{level:g}%", "number") for level in study.levels]
    rows = [
        [asked[key].name, key, *pool.quantile(found.levels).tolist(), _unit(asked[key])]
        for key, pool in pooled.items()
    ]
    if rows:
        title = f"Estimates, with {_WEIGHTS[study.settings.weighting]}"
        yield Table(title, [("Question", "text"), ("Id", "text"), *columns, ("Unit", "text")], rows)
    is_earned = found.seeds and study.settings.weighting == "performance"
    if unweighted := [asked[k].label for k in pooled if is_earned and found.pool(k).is_unweighted]:
        yield f"Nobody with any weight answered {listed(unweighted)}: there they count equally."


def _unit(asked: Event | Item) -> str:
    if isinstance(asked, Item):
        return _UNITS.get(asked.kind, asked.unit)
    return _UNITS.get(asked.implied_kind, "over the period")
