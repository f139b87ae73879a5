"""A study's own tables as a reader wants them: headings in words, names beside ids."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime

from riskcore.analysis.limit_units import Unit, stated_unit
from riskcore.analysis.views.measures import due_text, effect
from riskcore.analysis.views.panel import corner_names
from riskcore.analysis.views.verdicts import as_entered
from riskcore.content.headings import KIND_NAMES, heading, table_name
from riskcore.content.tables import Cell, Kind, Table
from riskcore.content.wording import Yearly, chance, local_time, money
from riskcore.elicitation.curves import rated_years
from riskcore.formats.tables import TABLES, study_tables
from riskcore.study import edits
from riskcore.study.bowtie.event_trees import is_alternative, named_answers
from riskcore.study.durations import in_words
from riskcore.study.graph import events_by_id, top_events
from riskcore.study.model import Event, Expert, Item, Round, Study
from riskcore.study.numbers import percent_text

_EFFECTS = ("reductions", "barrier_on", "barrier_fails", "mitigations")
_TIMES = ("opened_at", "closed_at", "at")
_MOST_IN_WORDS = 6  # experts, side by side on a page; more have the words' codes
_TOLD_ELSEWHERE = ("round_", "import_notes", "dismissed", "cards", "agreements")


def input_table(name: str, table: Sequence[Sequence[Cell]]) -> Table:
    """From a header and rows, without the empty columns."""
    header, *rows = table
    used = [n for n in range(len(header)) if any(row[n] is not None for row in rows)]
    kinds: list[Kind] = [
        "text" if any(isinstance(row[n], str) for row in rows) else "typed" for n in used
    ]
    named = [(str(header[n]), kind) for n, kind in zip(used, kinds, strict=True)]
    return Table(f"Input: {table_name(name)}", named, [[row[n] for n in used] for row in rows])


def _reasons(study: Study) -> list[tuple[int | None, str, str]]:
    """The phone's form promises that a reason goes without its author's name. Where one person
    alone answered on an event in one of its rounds, the round would name them."""
    given = [(held, a) for held in study.rounds for a in held.answers if a.via != "kept"]
    sizes = Counter((a.event, held.number) for held, a in given)
    totals = Counter(a.event for _, a in given)
    pooled = {event for (event, _), size in sizes.items() if size == 1 < totals[event]}
    names = {key: name for held in study.rounds for key, name in held.events.items()}
    found = sorted(
        (0, names.get(a.event) or a.event, a.reason)
        if a.event in pooled
        else (held.number, held.events.get(a.event) or a.event, a.reason)
        for held in study.rounds
        for a in held.answers
        if a.reason
    )
    return [(number or None, event, reason) for number, event, reason in found]


def _word(held: Round, code: str) -> str:
    """A round keeps its own scale, whose codes the report may no longer list."""
    return next((term.name for term in held.scale if term.term == code), code)


def input_tables(study: Study) -> Iterator[Table]:
    reasons = _reasons(study)
    unexplained = [
        held.but(
            led_to="",
            answers=[
                a.but(reason="", term=_word(held, a.term) or "Can't judge" * a.abstains)
                for a in held.answers
            ],
        )
        for held in study.rounds
    ]
    # Long texts would crowd the events' table, so they follow it in one of their own.
    notes = [
        (e.label, e.note or None, e.source or None) for e in study.events if e.note or e.source
    ]
    bare = [
        e.but(note="", source="", kind=e.implied_kind)
        if e.note or e.source or e.implied_kind
        else e
        for e in study.events
    ]
    for name, (header, *rows) in study_tables(study.but(rounds=unexplained, events=bare)).items():
        if header == ["setting", "value"]:
            yield input_table(name, _settings(study, TABLES[name].codes, rows))
        elif not name.startswith(_TOLD_ELSEWHERE) and (name != "scale" or _has_words(study)):
            yield input_table(name, _readable(study, name, list(map(str, header)), rows))
        if name == "events" and notes:
            yield input_table(
                "notes and sources", [("Event", "Note", "Source of its figure"), *notes]
            )
    if reasons:
        yield input_table("reasons", [("Round", "Event", "Reason"), *reasons])


def tables_by_rank(study: Study, ranks: Mapping[str, str]) -> Iterator[Table]:
    """With no answer beside a name, nor in an order or at a time that would tell whose it is."""
    ranked = edits.with_experts(study, [Expert(id=rank) for rank in ranks.values()], ranks)
    asked = {key: place for place, key in enumerate(edits.taken_ids(study))}
    places = {rank: place for place, rank in enumerate(ranks.values())}
    rows = sorted(ranked.estimates, key=lambda row: (asked[row.item], places[row.expert]))
    unnamed = {t.title: t for t in input_tables(ranked.but(estimates=rows, rounds=()))}
    for table in input_tables(study):
        if table.title in ("Input: ratings", "Input: estimates"):
            yield unnamed[table.title]
        elif table.title != "Input: answers":
            yield table


def _entered(value: float, unit: Unit) -> Cell:
    """A figure with endless digits was entered in words, if any give just those digits."""
    return value if float(f"{value:.6g}") == value else as_entered(value, unit) or value


def _has_words(study: Study) -> bool:
    return bool(study.experts and (study.ratings or not study.estimates))


def _settings(
    study: Study, codes: Mapping[str, Mapping[str, str]], rows: Sequence[Sequence[Cell]]
) -> list[Sequence[Cell]]:
    """Those that play no part in this study are left out, since they would mislead."""
    formulas = study.parameters or any(event.expression for event in study.events)
    is_used = {
        "credit": not study.events,  # it closes the section on the method
        "relaxation": study.settings.aggregation != "linear-pool",
        "mission_years": formulas or study.data or any(event.occurs for event in study.events),
        "method": study.events,
        "names_scores": study.items,  # only known questions give scores
        **dict.fromkeys(("weighting", "panel_correlation"), study.experts),
        **dict.fromkeys(("aggregation", "defuzzification", "curve"), _has_words(study)),
    }

    def said(key: str, value: Cell) -> Cell:
        if key == "budget" and isinstance(value, float | int):
            return money(value, study.settings.currency)
        if key in ("tolerable", "acceptable") and isinstance(value, float):
            unit = stated_unit(study) or Unit("chance")
            return (unit.kind == "frequency" and as_entered(value, unit)) or _entered(value, unit)
        return codes[key][str(value)] if key in codes else value

    return [
        ("Setting", "Value"),
        *(
            (heading(str(key)), said(str(key), value))
            for key, value in rows
            if is_used.get(str(key), True)
        ),
    ]


def _condition(study: Study, answers: Mapping[str, str]) -> str:
    """All the plain answers together, or any one of the others."""
    names = {question.id: question.name for question in study.questions}

    def said(is_other: bool) -> list[str]:
        own = {k: answer for k, answer in answers.items() if is_alternative(k, names) == is_other}
        return [f"{names.get(key, key)}: {answer}" for key, answer in named_answers(own, names)]

    return "; or ".join(filter(None, ["; ".join(said(False)), *said(True)]))


def _event_tree_cell(study: Study, name: str, record: str, key: str, value: str) -> Cell:
    if name == "outcomes":
        if key == "consequence" and re.fullmatch(r"\d{1,10}(\.0)?", value):
            return float(value)
        outcome = next(outcome for outcome in study.outcomes if outcome.id == record)
        return _condition(study, outcome.when) if key == "when" else value
    question = next(question for question in study.questions if question.id == record)
    if key == "branches":
        shares = question.branches.items()
        return "; ".join(b if part is None else f"{b} {percent_text(part)}" for b, part in shares)
    return _condition(study, question.after) if key == "after" else value


def _readable(
    study: Study, name: str, header: Sequence[str], rows: Sequence[Sequence[Cell]]
) -> list[Sequence[Cell]]:
    # The other columns are named by the user: experts, criteria, periods.
    own = len(header) if name in ("events", "items") else len(TABLES[name].columns)
    words = dict(zip("abcd", corner_names(study), strict=False))
    if any(measure.barrier_on or measure.mitigations for measure in study.measures):
        words["reductions"] = "Reduces, or adds"
    if name == "measures" and study.settings.currency:
        words["cost"] = f"Cost ({study.settings.currency})"
    only_top = tops[0] if len(tops := top_events(study)) == 1 else None
    events, measures = events_by_id(study), {measure.id: measure for measure in study.measures}
    asked: dict[str, Event | Item] = {**events, **{item.id: item for item in study.items}}
    experts = {expert.id for expert in study.experts}
    # A round keeps the names of what has since been removed.
    gone = {
        "event": {k: v for held in study.rounds for k, v in held.events.items() if k not in asked},
        "expert": {k: v for r in study.rounds for k, v in r.experts.items() if k not in experts},
    }
    is_all_in_play = all(event.applies == "yes" for event in study.events)
    if name == "estimates":
        rows = [row for row in rows if any(value is not None for value in row[2:])]
        header = [*header[:2], *(f"{level:g}% point" for level in study.levels)]

    if name == "ratings" and "term" not in header and len(experts) <= _MOST_IN_WORDS:
        said: dict[Cell, Cell] = {term.term: term.name for term in study.scale}
        rows = [[row[0], *(said.get(c, c) for c in row[1:])] for row in rows]

    def cell(row: Sequence[Cell], column: int) -> Cell:
        key, value = header[column], row[column]
        if name == "items" and key == "in_numbers" and row[header.index("kind")] == "quantity":
            return "yes"
        if name == "items" and key == "truth" and isinstance(value, float):
            kind = row[header.index("kind")]
            if kind == "quantity":
                return float(f"{value:.6g}")
            # Several kinds share the column, so a bare number would not say what it is.
            unit = Unit("frequency" if kind == "occurs" else "on demand")
            figure = Yearly(value) if kind == "occurs" else value
            return (value and as_entered(value, unit)) or chance(figure, 3)
        if name == "measures" and key in _EFFECTS:  # all four read as one
            return effect(study, measures[str(row[0])]) or None if key == "reductions" else None
        if key == "top" and name in ("questions", "outcomes") and value == only_top:
            return None
        if name == "events" and key in ("frequency", "probability") and isinstance(value, float):
            period = in_words(rated_years(study.settings))
            return _entered(value, Unit("frequency" if key == "frequency" else "chance", period))
        if not isinstance(value, str):
            return value
        if key in ("event", "top", "item") and value in asked:
            return asked[value].label
        if known_as := gone.get(key, {}).get(value):
            return f"{known_as} (since removed)"
        if name == "events" and key == "inputs" and re.search(r"(?:^| )\d", value):
            return "; ".join(events[str(row[0])].inputs)  # "1 2 3" would read as 123
        if key == "kind" and name in ("events", "items"):
            return KIND_NAMES.get(value, heading(value))
        if name in ("questions", "outcomes"):
            return _event_tree_cell(study, name, str(row[0]), key, value)
        if key == "applies" and is_all_in_play:
            return None
        if name == "measures" and key == "due":
            return due_text(measures[str(row[0])])
        return local_time(datetime.fromisoformat(value)) if key in _TIMES else value

    return [
        [words.get(key) or heading(key) if n < own else key for n, key in enumerate(header)],
        *([*(cell(row, n) for n in range(len(header))[:own]), *row[own:]] for row in rows),
    ]
