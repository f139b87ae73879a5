"""Bow-ties, in sentences, tables and pictures."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import cycle, groupby

from riskcore.analysis.monte_carlo import Summary
from riskcore.analysis.views.sentences import quoted
from riskcore.content.charts import Axis, Curves, Picture, Series
from riskcore.content.tables import Cell, Kind, Table, columns
from riskcore.content.wording import chance, counted, listed, shortened, significant
from riskcore.drawing import look, palette
from riskcore.drawing.branches import Branch, draw_branches
from riskcore.drawing.outline import Node, folded_to_fit, unfold
from riskcore.methods.bowtie.model import BowTie, Result, total_risk
from riskcore.study.bowtie.event_trees import Path
from riskcore.study.bowtie.records import Outcome
from riskcore.study.graph import events_by_id

Spreads = Mapping[str, tuple[Summary, Summary | None]]
UNASSESSED = "unassessed"
_PRINTED_CAUSES, _PRINTED_PX = 6, 850


def amount(value: float | None, unit: str) -> str:
    return UNASSESSED if value is None else f"{significant(value, 2)} {shortened(unit, 30)}".strip()


def risk_text(results: Sequence[Result]) -> str:
    return listed(amount(risk, unit) for unit, risk in total_risk(results).items())


def outcome_summary(bowtie: BowTie, top: str) -> str:
    results = [result for result in bowtie.results() if result.outcome.top == top]
    likeliest = max(results, key=lambda result: result.likelihood)
    text = (
        f"{quoted(events_by_id(bowtie.study)[top])} has {counted(len(results), 'outcome')}; none "
        f"is likelier than “{shortened(likeliest.outcome.name, 80)}” "
        f"({chance(likeliest.likelihood)})."
    )
    blank = sum(result.consequence is None for result in results)
    if blank == len(results):
        return f"{text} No consequence is assessed yet."
    yearly = " a year" * bowtie.is_yearly(top)
    return f"{text} The expected loss is {risk_text(results)}{yearly}" + (
        f", without {counted(blank, 'unassessed outcome')}." if blank else "."
    )


def bowtie_picture(
    bowtie: BowTie, top: str, most_causes: int, after: Mapping[str, float] | None = None
) -> Picture:
    """With `after`, each figure is shown before and after the evidence."""
    return draw_branches(*_branches(bowtie, top, most_causes, after))


def printed_bowtie(bowtie: BowTie, top: str) -> list[Picture]:
    """Whole if its text is then readable on a page; else its causes, and below them the rest."""
    knot, causes = _branches(bowtie, top, _PRINTED_CAUSES, None)
    whole = draw_branches(knot, causes)
    if whole.width_px <= _PRINTED_PX or not (causes and knot.children):
        return [whole]
    return [draw_branches(replace(knot, children=[]), causes), draw_branches(knot, [])]


def _branches(
    bowtie: BowTie, top: str, most_causes: int, after: Mapping[str, float] | None
) -> tuple[Branch, list[Branch]]:
    study, states = bowtie.study, [bowtie.prior, *([after] if after else [])]
    paints = (look.by_change(after, bowtie.prior) if after else look.by_category(study, {})).paints
    questions = {question.id: question for question in study.questions}

    def cause(node: Node) -> Branch:
        event = node.event
        value = (
            " → ".join(dict.fromkeys(chance(state[event.id]) for state in states))
            if event.id in bowtie.prior and not node.is_muted
            else "n/a"
        )
        name = event.name + (f" ({event.gate_text}{', …' * node.is_folded})" if event.gate else "")
        return Branch(
            name, value, list(map(cause, node.children)), paints.get(event.id, look.PLAIN)
        )

    def likelihood(key: str) -> str:
        return " → ".join(
            dict.fromkeys(chance(bowtie.likelihood(top, key, state)) for state in states)
        )

    def onward(paths: Sequence[tuple[Path, str, Outcome]], depth: int) -> list[Branch]:
        if len(paths[0][0]) == depth:
            _, key, outcome = paths[0]
            name = f"{outcome.name}: {amount(*bowtie.consequence(outcome))}"
            return [Branch(name, likelihood(key), paint=(palette.VERMILION, 0.22), is_end=True)]
        found, total = [], sum(states[-1][key] for _, key, _ in paths)
        for (key, answer), group in groupby(paths, lambda entry: list(entry[0].items())[depth]):
            own, question = list(group), questions[key]
            part = (
                chance(min(1, sum(states[-1][end] for _, end, _ in own) / total)) if total else ""
            )
            paint = (palette.BLUE, 0.25) if question.barrier else look.PLAIN
            found.append(Branch(f"{question.name}: {answer}", part, onward(own, depth + 1), paint))
        return found

    knot = cause(unfold(study, top, folded_to_fit(events_by_id(study), top, most_causes)))
    effects = onward(bowtie.paths[top], 0) if top in bowtie.paths else []
    return Branch(knot.name, likelihood(top), effects, (palette.ORANGE, 0.4)), knot.children


def outcome_table(bowtie: BowTie, spreads: Spreads) -> Table:
    rows: list[list[Cell]] = []
    for result in bowtie.results():
        likelihood, size = spreads[result.outcome.id]
        figures: list[Cell] = [result.likelihood, likelihood.p5, likelihood.p50, likelihood.p95]
        figures += [result.consequence, size.p5, size.p95, result.risk] if size else [None] * 4
        name = result.outcome.name + " (a year)" * bowtie.is_yearly(result.outcome.top)
        rows.append([name, *figures, result.unit if size else UNASSESSED.capitalize()])
    # A yearly frequency can pass 1.
    kind: Kind = "number" if any(map(bowtie.is_yearly, bowtie.initiators)) else "probability"
    return Table(
        "Outcomes",
        [
            ("Outcome", "text"),
            *columns(kind, "Likelihood", "Its 5% point", "Its median", "Its 95% point"),
            *columns("number", "Consequence", "Low (5%)", "High (95%)", "Risk"),
            ("Unit", "text"),
        ],
        rows,
    )


def risk_matrices(bowtie: BowTie, spreads: Spreads) -> dict[str, Curves]:
    """One for each unit. A logarithmic chart has no place for a zero or an unassessed outcome."""
    shown = [result for result in bowtie.results() if result.risk]
    return {
        unit: _matrix(bowtie, [r for r in shown if r.unit == unit], spreads)
        for unit in dict.fromkeys(r.unit for r in shown)
    }


def _matrix(bowtie: BowTie, results: Sequence[Result], spreads: Spreads) -> Curves:
    # A very skewed prior's 5% can lie fifty decades down, and would flatten everything else.
    floor, series = min(result.likelihood for result in results) / 1e4, []
    for result, colour in zip(results, cycle(palette.SERIES)):
        (likelihood, size), x, y = (
            spreads[result.outcome.id],
            result.consequence or 0,
            result.likelihood,
        )
        across = [max(size.p5, x / 1e4), size.p95] if size else [x, x]
        series += [
            Series(result.outcome.name, [x], [y], colour, "points"),
            Series(result.outcome.name, across, [y, y], colour, is_listed=False),
            Series(
                result.outcome.name,
                [x, x],
                [max(likelihood.p5, floor), max(likelihood.p95, floor)],
                colour,
                is_listed=False,
            ),
        ]
    ends = [min(min(s.x) for s in series) / 2, max(max(s.x) for s in series) * 2]
    lines = (line for line in bowtie.study.tolerances if line.unit in ("", results[0].unit))
    series += [
        Series(line.name, ends, [line.risk / x for x in ends], colour, "dashed")
        for line, colour in zip(lines, cycle((palette.GREY, palette.VERMILION)))
    ]
    is_yearly = any(bowtie.is_yearly(result.outcome.top) for result in results)
    y_axis = Axis(
        "Probability, or frequency a year" if is_yearly else "Probability",
        "number" if is_yearly else "probability",
        True,
    )
    return Curves(
        Axis(f"Consequence ({results[0].unit})".removesuffix(" ()"), is_logarithmic=True),
        y_axis,
        series,
    )


def barrier_table(bowtie: BowTie) -> Table:
    rows: list[list[Cell]] = []
    for barrier in (q for q in bowtie.study.questions if q.barrier and q.top in bowtie.initiators):
        own, failed = (
            [r for r in b.results() if r.outcome.top == barrier.top]
            for b in (bowtie, bowtie.without(barrier))
        )
        pairs = [
            (f"Risk ({unit})".removesuffix(" ()"), risk, total_risk(failed)[unit])
            for unit, risk in total_risk(own).items()
        ]
        pairs += [
            (f"Likelihood of {a.outcome.name}", a.likelihood, b.likelihood)
            for a, b in zip(own, failed, strict=True)
            if b.likelihood > a.likelihood * (1 + 1e-9)
        ]
        rows += [
            [barrier.name, what, now, then, then / now if now else None]
            for what, now, then in pairs
        ]
    return Table(
        "What each barrier is worth",
        [
            *columns("text", "Barrier", "Figure"),
            *columns("number", "With it", "If it always failed", "Times higher"),
        ],
        rows,
    )
