"""How the experts did on known questions in numbers, and what their weights do to the result.

Wherever experts appear, they come in the order of `names`, from `expert_names`.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from riskcore.analysis.check_numbers import FEWEST_SEEDS
from riskcore.analysis.ranges import result_range
from riskcore.analysis.result import Analysis
from riskcore.analysis.sensitivity.seeds import LeftOut, ranking, weighted
from riskcore.analysis.sources.numbers import pools
from riskcore.analysis.views import anchors, calibration
from riskcore.analysis.views.sentences import quoted
from riskcore.analysis.views.spread import range_picture
from riskcore.content.charts import Axis, Bar, Bars, Picture
from riskcore.content.tables import Cell, Kind, Table, columns
from riskcore.content.wording import Yearly, between, chance, counted, share, shortened, significant
from riskcore.drawing import palette, seed_ranges
from riskcore.elicitation import scoring
from riskcore.elicitation.classical import Performance, Score, performance
from riskcore.study.model import Event, Item, Study

POOL_NAMES = {
    "equal": "Equal weights",
    "global": "Global weights",
    "item": "Item weights",
    "global_optimised": "Global, optimised",
    "item_optimised": "Item, optimised",
}
UNTESTED = "The panel was not tested on known questions."
UNNAMED = "Experts are not named here: “Rank 1” is whoever earned the most weight."
SCORES_EXPLAINED = (
    "Calibration, from 0 to 1, says whether an expert's ranges hold the known answer as often as "
    "they should, and miss it evenly above and below. Under 0.05, bad luck is an unlikely excuse.",
    "Information says how narrow the ranges are, against the whole panel's span. It cannot be "
    "compared between studies.",
    "The weight is calibration × information, as a share of the panel's total. Calibration varies "
    "far more, so narrow ranges that miss earn next to nothing.",
)
EVIDENCE = (
    "Performance weights give more say to the experts who did better on the known questions. In "
    "published studies their ranges were narrower than with equal weights, and held the known "
    "answer about as often. The estimates were not more accurate."
)
POOLS_EXPLAINED = (
    "Each pool is scored like an expert. Global weights are the performance weights (Cooke's, with "
    "no cut-off), and are the same on every question; item weights favour whoever is surest on "
    "each; optimised ones drop the worst calibrated experts. "
    "All but equal weights are scored on the questions that set them, which flatters them, and "
    "the optimised most. Only equal and global weights are offered for the result."
)
RANGES_EXPLAINED = (
    "The upright line is the known answer. Each bar is a range, marked at its best guess: grey if "
    "an expert's holds the answer, orange if not, and blue for the pools. An arrow marks a "
    "range that runs off the axis."
)
_POOR = 0.05
_BOTH = {"equal": "Equal weights", "global": "Performance weights"}
_UNITS = {"occurs": "a year", "on-demand": "on demand", "": "over the period"}


def tested(study: Study) -> Performance | None:
    found = performance(study)
    return found if found and found.seeds else None


def expert_names(study: Study, *, is_named: bool) -> dict[str, str]:
    """By id, the best first."""
    labels = {expert.id: expert.label for expert in study.experts}
    return {
        key: labels[key] if is_named else f"Rank {place}"
        for place, key in enumerate(ranking(study), start=1)
    }


def _scored(found: Performance, names: Mapping[str, str]) -> dict[str, Score]:
    return {key: own for key in names if (own := found.experts.get(key)) and own.seeds}


def _span(found: Performance) -> float:
    return found.levels[-1] - found.levels[0]


def _pool_in_use(study: Study, found: Performance) -> Score:
    weighting = study.settings.weighting
    if weighting in ("equal", "performance") or not (used := pools(study, found.seeds)):
        return found.pools["global" if weighting == "performance" else "equal"]
    truths = {item.id: item.truth or 0.0 for item in study.items}
    bins = [np.searchsorted(pool.quantile(found.levels), truths[key]) for key, pool in used.items()]
    counts = np.bincount(bins, minlength=len(found.levels) + 1)
    masses = np.diff([0, *found.levels, 1])
    fit = scoring.calibration(counts[None].astype(float), masses, found.fewest_seeds)
    return Score(float(fit[0]), math.nan, tuple(counts.tolist()))


def how_it_did(study: Study) -> str:
    """Of the pool that the study uses. Blank with no seeds."""
    if not (found := tested(study)):
        return ""
    count, pool = len(found.seeds), _pool_in_use(study, found)
    text = (
        f"The panel was tested on {counted(count, 'known question')} in numbers: its pooled "
        f"{100 * _span(found):g}% range held {pool.inside:,} of the known answers"
    )
    if count < FEWEST_SEEDS:
        return f"{text}. That is too few questions to judge by."
    text += f", where about {round(count * _span(found)):,} are expected."
    if pool.calibration < _POOR:  # a wide range can hold every truth, and all on one side
        text += f" Its calibration is poor ({significant(pool.calibration, 2)})."
    is_earned = study.settings.weighting == "performance"
    return text + " The same questions set its weights, which flatters it." * is_earned


def trust_sentence(study: Study, analysis: Analysis | None) -> str:
    """For the briefing. It names no expert, and gives no truth."""
    numbers, words = how_it_did(study), anchors.how_far_off(study)
    if numbers and not words and analysis and calibration.judged_events(analysis):
        numbers += " Its words were not tested."
    if words and analysis:
        words += f" {anchors.before_and_after(analysis)}"
        words += " Such a correction is unproven." * bool(calibration.corrected_events(analysis))
    return f"{numbers} {words}".strip() or UNTESTED


def experts_sentence(study: Study, found: Performance) -> str:
    scores = [score for score in found.experts.values() if score.seeds]
    held = sum(score.inside for score in scores) / sum(score.seeds for score in scores)
    text = f"The experts' own ranges held {share(held)} of the known answers."
    if len(scores) > 1:
        text += f" The best score earns {share(max(s.weight for s in scores))} of the weight."
    if found.fewest_seeds < len(found.seeds):
        text += (
            f" All are calibrated as if on {counted(found.fewest_seeds, 'question')}, the fewest "
            "that anyone answered."
        )
    if rest := len(study.experts) - len(scores):
        text += f" {counted(rest, 'expert')} answered none, and so earned no weight."
    return text + " Fifteen questions are advised before judging a person." * (
        found.fewest_seeds < 15
    )


_SCORE_COLUMNS: list[tuple[str, Kind]] = [
    *columns("count", "Known answers inside", "Below", "Above"),
    ("Calibration", "number"),
    ("Information", "score"),
]


def _score_cells(score: Score) -> list[Cell]:
    return [score.inside, score.counts[0], score.counts[-1], score.calibration, score.information]


def expert_table(found: Performance, names: Mapping[str, str]) -> Table:
    return Table(
        "The experts' scores",
        [("Expert", "text"), *_SCORE_COLUMNS, ("Weight earned", "share")],
        [[names[key], *_score_cells(s), s.weight] for key, s in _scored(found, names).items()],
    )


def weight_bars(found: Performance, names: Mapping[str, str], most: int = 10) -> Bars:
    rows = [(names[key], score.weight) for key, score in _scored(found, names).items()]
    if len(rows) > most:
        rest = rows[most - 1 :]
        rows[most - 1 :] = [(f"The other {len(rest):,}", sum(weight for _, weight in rest))]
    bars = [Bar(name, weight, share(weight), palette.BLUE) for name, weight in rows]
    return Bars(Axis("Weight earned", "probability"), bars)


def pool_table(found: Performance) -> Table:
    return Table(
        "The five pools' scores",
        [("Pool", "text"), *_SCORE_COLUMNS, ("Their product", "number")],
        [[POOL_NAMES[key], *_score_cells(s), s.combined] for key, s in found.pools.items()],
    )


def _unit(asked: Item | Event) -> str:
    if isinstance(asked, Event):
        return _UNITS[asked.implied_kind]
    return _UNITS.get(asked.kind, asked.unit)


def _truth_text(item: Item) -> str:
    truth = item.truth or 0.0
    if item.kind == "quantity":
        return f"{truth:,.6g} {item.unit}".strip()
    return chance(Yearly(truth) if item.kind == "occurs" else truth)


def _three(found: Performance) -> list[float]:
    return [found.levels[0], 0.5, found.levels[-1]]


def ranges_picture(
    study: Study, found: Performance, names: Mapping[str, str], seeds: Sequence[str], width: float
) -> Picture:
    experts, items = _scored(found, names), {item.id: item for item in study.items}
    given = {(row.item, row.expert): row.values for row in study.estimates}

    def lane(values: Sequence[float] | None) -> list[float] | None:
        return np.interp(_three(found), found.levels, values).tolist() if values else None

    def chart(item: Item) -> seed_ranges.Chart:
        return seed_ranges.Chart(
            title=item.name,
            truth=item.truth or 0.0,
            truth_text=f"Known: {_truth_text(item)}",
            experts=[lane(given.get((item.id, expert))) for expert in experts],
            pools=[found.pool(item.id, pool).quantile(_three(found)).tolist() for pool in _BOTH],
            is_log=item.is_log,
            is_probability=item.kind == "on-demand",
        )

    lanes = [*(names[key] for key in experts), "Equal", "Weighted"]
    return seed_ranges.draw(lanes, [chart(items[key]) for key in seeds], width)


def _without_blanks(table: Table) -> Table:
    used = [n for n in range(len(table.columns)) if any(row[n] != "" for row in table.rows)]
    rows = [[row[n] for n in used] for row in table.rows]
    return Table(table.title, [table.columns[n] for n in used], rows)


def seed_table(study: Study, found: Performance) -> Table:
    rows: list[list[Cell]] = []
    for item in (item for item in study.items if item.id in found.seeds):
        given = [row.values for row in study.estimates if row.item == item.id]
        held = sum(own[0] < (item.truth or 0.0) <= own[-1] for own in given)
        truth = item.truth or 0.0
        if item.kind != "quantity":  # “once in 150 years” has endless digits
            truth = float(f"{truth:.3g}")
        rows.append([item.name, truth, _unit(item), f"{held} of {len(given)}", item.source])
    named: list[tuple[str, Kind]] = [
        ("Known question", "text"),
        ("Known answer", "typed"),
        *columns("text", "Unit", "Ranges that held it", "Source"),
    ]
    return _without_blanks(Table("The known questions in numbers", named, rows))


def estimate_table(study: Study, found: Performance) -> Table:
    """What has no known answer: under both weightings, or with no seeds under the study's own."""
    records: list[Item | Event] = [*study.events, *study.items]
    asked = {own.id: own for own in records}
    keys = [key for key in found.answered if key not in found.seeds]
    if found.seeds:
        title, leads = "Estimates, with equal and with performance weights", ["Equal", "Weighted"]
        pooled = {key: [found.pool(key, pool) for pool in _BOTH] for key in keys}
    else:
        title, leads = "The panel's estimates", ["Pooled"]
        pooled = {key: [pool] for key, pool in pools(study, keys).items()}
    heads = [f"{lead} {100 * level:g}%" for lead in leads for level in _three(found)]
    rows: list[list[Cell]] = [
        [
            asked[key].name,
            _unit(asked[key]),
            *(value for pool in own for value in pool.quantile(_three(found)).tolist()),
        ]
        for key, own in pooled.items()
    ]
    named = [*columns("text", "Question", "Unit"), *columns("number", *heads)]
    return _without_blanks(Table(title, named, rows))


def both_results(analysis: Analysis) -> tuple[str, Picture]:
    """The top event with equal weights, and with performance weights."""
    both = (weighted(analysis, "equal"), weighted(analysis, "performance"))
    rows = [
        (name, own.figure, result_range(own))
        for name, own in zip(_BOTH.values(), both, strict=True)
    ]
    equal, earned = (
        chance(figure) + (f" ({between(ends.p5, ends.p95)})" if ends else "")
        for _, figure, ends in rows
    )
    text = f"{quoted(analysis.top)} is at {equal} with equal weights, and {earned} with "
    return f"{text}performance weights.", range_picture(rows)


def left_out_sentence(left: Sequence[LeftOut]) -> str:
    sentences = []
    for kind, noun in (("seed", "question"), ("expert", "expert")):
        if scores := [own.pool.calibration for own in left if own.kind == kind and own.pool]:
            tops = [own.figure for own in left if own.kind == kind and own.figure is not None]
            low, high = significant(min(scores), 2), significant(max(scores), 2)
            sentences.append(
                f"With one {noun} left out at a time, the weighted pool's calibration is "
                + (low if low == high else f"{low} to {high}")
                + (f", and the top event {between(min(tops), max(tops))}." if tops else ".")
            )
    return " ".join(sentences)


def left_out_tables(
    study: Study,
    found: Performance,
    names: Mapping[str, str],
    left: Sequence[LeftOut],
    figure: float | None,
) -> list[Table]:
    """`figure` is the top event with performance weights and nothing left out."""
    seeds = {item.id: shortened(item.name, 200) for item in study.items}
    named: list[tuple[str, Kind]] = [
        ("Left out", "text"),
        ("Pool's calibration", "number"),
        ("Pool's information", "score"),
        ("Top event", "probability"),
    ]
    width, by_key, tables = 3 + (figure is not None), {(o.kind, o.id): o for o in left}, []

    def cells(name: str, pool: Score | None, top: float | None) -> list[Cell]:
        scores = [pool.calibration, pool.information] if pool else [None, None]
        return [name, *scores, top][:width]

    for kind, noun, labels in (("seed", "question", seeds), ("expert", "expert", names)):
        rows = [
            cells(name, own.pool, own.figure)
            for key, name in labels.items()
            if (own := by_key.get((kind, key)))
        ]
        if rows:
            whole = cells("Nothing", found.pools["global"], figure)
            tables.append(Table(f"Leaving out each {noun}", named[:width], [whole, *rows]))
    return tables
