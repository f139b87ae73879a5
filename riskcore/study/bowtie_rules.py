"""Validation of data models, dependencies, event trees and evidence."""

import math
from collections.abc import Iterator

from riskcore.study import event_trees
from riskcore.study.bowtie import FIRE, SHAPES, DataModel, Question
from riskcore.study.errors import Faults, identifiers, repeated, suggest
from riskcore.study.graph import events_by_id
from riskcore.study.model import Event, Study

_NEEDS = {"poisson": ("mean", "sd"), "binomial": ("sample_size",), "weibull": ("scale", "shape")}
_NOT_NEGATIVE = (
    "mean",
    "sd",
    "sample_size",
    "failures",
    "trials",
    "years",
    "scale_sd",
    "shape_sd",
    "age",
    "rate",
)


def _unknown(study: Study, name: str, kind: str = "event") -> Iterator[tuple[str, str]]:
    def fits(event: Event) -> bool:
        return kind == "event" or bool(event.gate) == (kind == "gate")

    if not (name in (events := events_by_id(study)) and fits(events[name])):
        fitting = (event.id for event in study.events if fits(event))
        yield (
            f"“{name}” is not one of the study's {kind}s.",
            suggest(name, fitting, "Use an id from the events table."),
        )


def _data(study: Study) -> Faults:
    for event in repeated(model.event for model in study.data):
        yield event, f"{event} has two data models.", "Keep one."
    for model in study.data:
        faults = [*_unknown(study, model.event, "basic event"), *_parameters(study, model)]
        yield from (
            (model.event, f"In the data model of {model.event}: {m}", mend) for m, mend in faults
        )


def _parameters(study: Study, model: DataModel) -> Iterator[tuple[str, str]]:
    for name in _NOT_NEGATIVE:
        if (getattr(model, name) or 0) < 0:
            yield f"{name} is {getattr(model, name):g}.", "Use 0 or more."
    for name in _NEEDS.get(model.model, ()):
        if (value := getattr(model, name)) is None or (
            value <= 0 and name not in _NOT_NEGATIVE[1:3]
        ):
            yield (
                f"{name} is {'missing' if value is None else f'{value:g}'}.",
                "Give a number above 0.",
            )
    failures = model.failures or 0
    if model.model == "binomial" and failures > (model.trials or 0):
        yield (
            f"there are {failures:g} failures in {model.trials or 0:g} trials.",
            "Failures cannot exceed trials.",
        )
    if model.model == "binomial" and (model.mean or 0) > 1:
        yield f"the mean is {model.mean:g}.", "Use a probability, from 0 to 1."
    if model.model == "poisson" and failures and not (model.years and model.sd):
        yield "failures cannot update it.", "Give the years observed, and an sd above 0."
    if model.model == "samples" and not (
        model.samples and 0 <= min(model.samples) <= max(model.samples) <= 1
    ):
        yield "the samples are missing or are not probabilities.", "Give numbers from 0 to 1."
    driven = {term.target for term in study.covariates if term.event == model.event}
    for side in ("load", "strength") if model.model in ("stress-strength", "covariate") else ():
        shape, first, second = (getattr(model, side + end) for end in ("", "_a", "_b"))
        if side not in driven and (
            first is None or (shape in ("lognormal", "weibull") and first <= 0)
        ):
            yield f"the {side}'s {SHAPES[shape][0]} is missing or too low.", f"Give {side}_a."
        if shape != "constant" and (second or 0) <= 0:
            yield f"the {side}'s {SHAPES[shape][1]} is missing.", f"Give {side}_b above 0."


def _covariates(study: Study) -> Faults:
    stressed = {
        model.event for model in study.data if model.model in ("stress-strength", "covariate")
    }
    starts = {value.name for value in study.operating if value.year == 0}
    links: dict[tuple[str, str], str] = {}
    for term in study.covariates:
        if term.event not in stressed:
            yield (
                term.event,
                f"{term.event} has covariates but no stress-strength model.",
                "Give it one.",
            )
        if term.name and term.name not in starts:
            yield (
                term.event,
                f"“{term.name}” has no operating value at year 0.",
                suggest(term.name, starts, "Add one."),
            )
        if links.setdefault((term.event, term.target), term.link) != term.link:
            yield (
                term.event,
                f"The {term.target} of {term.event} is both linear and log-linear.",
                "Choose one.",
            )
    for twice in repeated(
        f"{term.name or 'constant'} in the {term.target} of {term.event}"
        for term in study.covariates
    ):
        yield "", f"There are two terms for {twice}.", "Keep one."


def _operating(study: Study) -> Faults:
    for twice in repeated(f"{value.name} at year {value.year:g}" for value in study.operating):
        yield "", f"There are two values of {twice}.", "Keep one."
    yield from (
        (v.name, f"{v.name} starts at year {v.year:g}.", "Use 0 or more.")
        for v in study.operating
        if v.year < 0
    )


def _gate_entries(study: Study, entries: list[tuple[str, tuple[str, ...], float]]) -> Faults:
    events = events_by_id(study)
    for gate, inputs, probability in entries:
        yield from ((gate, *fault) for fault in _unknown(study, gate, "gate"))
        for cause in (c for c in inputs if gate in events and c not in events[gate].inputs):
            yield gate, f"{cause} is not an input of {gate}.", "Name only its own inputs."
        if not 0 <= probability <= 1:
            yield gate, f"{gate} is given the probability {probability:g}.", "Use 0 to 1."
    for twice in repeated(
        f"{gate} ({' '.join(sorted(inputs)) or 'no input'})" for gate, inputs, _ in entries
    ):
        yield "", f"{twice} is listed twice.", "Keep one row."


def _links(study: Study) -> Faults:
    yield from _gate_entries(
        study, [(k.gate, (k.input,) * bool(k.input), k.probability) for k in study.links]
    )


def _gate_tables(study: Study) -> Faults:
    yield from _gate_entries(
        study, [(row.gate, row.inputs, row.probability) for row in study.gate_tables]
    )
    for gate in {row.gate for row in study.gate_tables} & {link.gate for link in study.links}:
        yield gate, f"{gate} is noisy, and has a probability table too.", "Keep one of them."


def _own_ids(study: Study, kind: str, ids: list[str]) -> Faults:
    yield from identifiers(kind, ids)
    taken = {event.id for event in study.events} if ids else set()
    for key in (key for key in ids if key in taken or set(key) & set(",;=")):
        yield (
            key,
            f"The {kind} cannot have the id {key}.",
            "Use one that no event has, without , ; or =.",
        )


def _common_causes(study: Study) -> Faults:
    yield from _own_ids(study, "common cause", [group.id for group in study.common_causes])
    for group in study.common_causes:
        yield from (
            (group.id, *f)
            for member in group.members
            for f in _unknown(study, member, "basic event")
        )
        if len(group.members) < 2 or not 0 <= group.beta <= 1:
            yield (
                group.id,
                f"The common cause {group.id} is impossible.",
                "Give it two or more members, and a beta from 0 to 1.",
            )
    for member in repeated(member for group in study.common_causes for member in group.members):
        yield "", f"{member} is listed in common causes twice.", "Keep it in one."


def _condition(condition: dict[str, str], asked: dict[str, Question]) -> Iterator[tuple[str, str]]:
    for key, answer in condition.items():
        if key not in asked:
            yield (
                f"“{key}” is not an earlier question of that top event.",
                suggest(key, asked, "Use a question's id."),
            )
        elif answer not in asked[key].branches:
            yield f"{key} has no branch “{answer}”.", f"Use {' or '.join(asked[key].branches)}."


def _branches(study: Study, question: Question) -> Iterator[tuple[str, str]]:
    given = [p for p in question.branches.values() if p is not None]
    if len(question.branches) < 2 or any(set(name) & set(";=") for name in question.branches):
        yield "it needs two or more branches.", "Write them as yes=0.1; no=0.9."
    if question.event:
        yield from _unknown(study, question.event)
        if given or question.counts or len(question.branches) != 2:
            yield "it follows an event.", "Give it two branches and no numbers, as in fails; works."
    elif given and (
        len(given) < len(question.branches)
        or min(given) < 0
        or not math.isclose(sum(given), 1, abs_tol=1e-6)
    ):
        yield f"its branches add up to {sum(given):g}.", "Give each a probability, together 1."
    for name in {question.barrier, *question.counts} - {"", *question.branches}:
        yield f"it has no branch “{name}”.", f"Use {' or '.join(question.branches)}."
    if min(question.sample_size or 0, *question.counts.values(), 0) < 0 or (
        question.counts and question.sample_size is None
    ):
        yield (
            "its counts cannot update it.",
            "Give counts of 0 or more, and a sample size for the prior.",
        )


def _questions(study: Study) -> Faults:
    yield from identifiers("question", [question.id for question in study.questions])
    asked: dict[str, dict[str, Question]] = {}
    for question in study.questions:
        earlier = asked.setdefault(question.top, {})
        faults = [
            *_unknown(study, question.top),
            *_condition(question.after, earlier),
            *_branches(study, question),
        ]
        faults += [("its id holds ; or =.", "Remove it.")] * bool(set(question.id) & set(";="))
        yield from (
            (question.id, f"In the question {question.id}: {m}", mend) for m, mend in faults
        )
        earlier[question.id] = question
    for top in asked:
        if len(event_trees.paths(study, top)) > event_trees.MOST_PATHS:
            yield (
                "",
                f"The event tree of {top} has over {event_trees.MOST_PATHS} paths.",
                "Ask some questions only after certain answers.",
            )


def _outcomes(study: Study) -> Faults:
    yield from _own_ids(
        study,
        "outcome",
        [o.id for o in study.outcomes] + [g.id for g in study.common_causes] * bool(study.outcomes),
    )
    for outcome in study.outcomes:
        asked = {
            question.id: question for question in study.questions if question.top == outcome.top
        }
        faults = [*_unknown(study, outcome.top), *_condition(outcome.when, asked)]
        if not faults and not any(
            event_trees.matches(p, outcome.when) for p in event_trees.paths(study, outcome.top)
        ):
            faults.append(
                ("no path has those answers.", "Check which questions are asked after which.")
            )
        try:
            if outcome.consequence not in ("", FIRE):
                event_trees.consequence_factors(outcome.consequence, outcome.unit)
        except ValueError as error:
            faults.append((f"the consequence “{outcome.consequence}” cannot be read.", str(error)))
        yield from ((outcome.id, f"In the outcome {outcome.id}: {m}", mend) for m, mend in faults)
    for top in dict.fromkeys(outcome.top for outcome in study.outcomes):
        ends = (
            [o.id for o in study.outcomes if o.top == top and event_trees.matches(p, o.when)]
            for p in event_trees.paths(study, top)
        )
        if both := next((end for end in ends if len(end) > 1), None):
            yield (
                both[1],
                f"One path ends in both {both[0]} and {both[1]}.",
                "Make their conditions exclude each other.",
            )


def _initiators(study: Study) -> Faults:
    yield from identifiers("initiator", [initiator.top for initiator in study.initiators])
    for initiator in study.initiators:
        yield from ((initiator.top, *fault) for fault in _unknown(study, initiator.top))
        if initiator.frequency < 0:
            yield (
                initiator.top,
                f"{initiator.top} has the frequency {initiator.frequency:g}.",
                "Use 0 or more.",
            )


def _tolerances(study: Study) -> Faults:
    yield from (
        (t.name, f"The line “{t.name}” is at {t.risk:g}.", "Use a risk above 0.")
        for t in study.tolerances
        if t.risk <= 0
    )


def _evidence(study: Study) -> Faults:
    yield from identifiers("finding", [finding.id for finding in study.evidence])
    outcomes = {outcome.id for outcome in study.outcomes}
    yield from (
        (f.id, *fault)
        for f in study.evidence
        if f.id not in outcomes
        for fault in _unknown(study, f.id)
    )


RULES = [
    ("data", _data),
    ("covariates", _covariates),
    ("operating", _operating),
    ("links", _links),
    ("gate_tables", _gate_tables),
    ("common_causes", _common_causes),
    ("questions", _questions),
    ("outcomes", _outcomes),
    ("initiators", _initiators),
    ("tolerances", _tolerances),
    ("evidence", _evidence),
]
