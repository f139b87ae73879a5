"""Writing a study's trees, in the part of the format that SCRAM reads."""

import json
import math
import re
from collections.abc import Iterable, Mapping
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from riskcore.analysis import sources
from riskcore.analysis.dependencies import Expansion
from riskcore.analysis.missing import gaps
from riskcore.analysis.quantified_tree import QuantifiedTree
from riskcore.content.wording import shortened
from riskcore.formats.open_psa.names import OWN_CATEGORY, OWN_ID, OWN_MISSION, OWN_QUOTED_ID
from riskcore.formats.open_psa.scram import scram_notes
from riskcore.sheets.ledger import quoted
from riskcore.study.durations import in_words
from riskcore.study.errors import refuse
from riskcore.study.formulas.expressions import Call, Formula, parse
from riskcore.study.graph import bottom_up, top_events
from riskcore.study.model import Event, Study

_NEEDS_TWO = ("add", "sub", "mul", "div", "min", "max", "mean", "and", "or")
_LONGEST_LABEL = 10_000


def write_open_psa(study: Study) -> tuple[bytes, list[str]]:
    """The file, and notes on what it cannot hold."""
    refuse(gaps(study))
    study, of_kinds = _as_probabilities(study)
    tops = top_events(study)
    network = QuantifiedTree(Expansion(study), *tops)
    events, tops = network.logic, [network.whole.get(top, top) for top in tops]
    in_play = {event.id for event in bottom_up(events, *tops, in_play=True)}
    names = _identifiers([*events, *(f"{top} top" for top in tops)])
    parameters = _identifiers(parameter.id for parameter in study.parameters)
    sourced, with_formulas = network.sourced, list[Event]()
    root = Element("opsa-mef")
    _describe(root, study.settings.title, {OWN_MISSION: repr(study.settings.mission_years)})
    tree, data = SubElement(root, "define-fault-tree", name="study"), SubElement(root, "model-data")
    for event in (event for event in events.values() if event.id in in_play):
        kind = _kind(event)
        element = SubElement(
            tree if kind == "gate" else data, f"define-{kind}", name=names[event.id]
        )
        own_id = {} if ";" in event.id else _own_id(event.id, names[event.id])
        _describe(element, event.description, {**own_id, OWN_CATEGORY: _line(event.category)})
        if kind == "gate":
            formula = _connective(element, event)
            for cause in event.inputs:
                SubElement(formula, _kind(events[cause]), name=names[cause])
            continue
        if kind == "house-event":
            SubElement(element, "constant", value=str(event.applies == "always").lower())
        else:
            has_formula = (
                sourced[event.id].source == sources.FORMULA and event.id not in network.whole
            )
            with_formulas += [event] * has_formula
            _formula(
                element,
                parse(event.expression)
                if has_formula
                else float(network.case[network.tree.rows[event.id], 0]),
                parameters,
            )
        if event.id in tops:  # a top event must be a gate
            SubElement(
                SubElement(tree, "define-gate", name=names[f"{event.id} top"]),
                kind,
                name=names[event.id],
            )
    for parameter in study.parameters:
        element = SubElement(data, "define-parameter", name=parameters[parameter.id])
        _describe(element, parameter.description, _own_id(parameter.id, parameters[parameter.id]))
        _formula(element, parse(parameter.expression), parameters)
    ElementTree.indent(root)
    content: bytes = ElementTree.tostring(root, "utf-8", xml_declaration=True)
    return content + b"\n", [
        *of_kinds,
        *_notes(study, len(events) - len(in_play)),
        *scram_notes(study, with_formulas),
    ]


def _as_probabilities(study: Study) -> tuple[Study, list[str]]:
    """The format has no frequencies, so what occurs gets its chance over the mission."""
    years, notes = study.settings.mission_years, []
    if any(e.implied_kind or e.note or e.source or e.owner for e in study.events):
        notes.append("Open-PSA does not hold the events' kinds, times, notes, sources or owners.")
    if not (occurring := [event for event in study.events if event.occurs]):
        return study, notes
    sourced = sources.resolve(study)
    plain = {
        e.id: e.but(
            kind="",
            frequency=None,
            duration_hours=None,
            probability=-math.expm1(-sourced[e.id].figure * years) if e.id in sourced else None,
        )
        for e in occurring
    }
    notes.append(
        f"Each cause that occurs is written as its chance over {in_words(years)}. The cut sets are "
        "the same, but the file's top probability is not this study's: it counts a barrier as "
        "tried once, however often it is needed, and any two occurrences as coinciding."
    )
    return study.but(events=[plain.get(event.id, event) for event in study.events]), notes


def _notes(study: Study, left_out: int) -> list[str]:
    whole = (
        "settings",
        "events",
        "parameters",
        "scale",
        "links",
        "gate_tables",
        "common_causes",
        "dismissed",
        "translated_words",
        "levels",
    )
    lost = [name for name, part in study if part and name not in whole]
    notes = (
        [f"Open-PSA holds the tree and its probabilities only, not the {', '.join(lost)}."]
        if lost
        else []
    )
    if study.questions or study.outcomes:
        notes.append(
            "The event trees were left out: the file gives no sequence, only the initiating events "
            "and the fault trees that the questions follow. JSON and Excel hold them all."
        )
    if left_out:
        notes.append(f"{left_out} events that play no part in any tree were left out.")
    texts = [study.settings.title, *(parameter.description for parameter in study.parameters)]
    texts += [text for event in study.events for text in (event.description, event.category)]
    if changed := [text for text in texts if _line(text) != text]:
        notes.append(
            f"Open-PSA holds a name as one plain line, of {_LONGEST_LABEL:,} characters at most, "
            f"so these were changed: {quoted(dict.fromkeys(changed))}."
        )
    if study.settings.method != "exact":
        notes.append(f"Open-PSA does not hold the method ({study.settings.method}): set it again.")
    if study.settings.mission_years != 1:
        notes.append(
            f"Give the other tool the mission time: {study.settings.mission_years * 8760:g} hours."
        )
    return notes


def _identifiers(ids: Iterable[str]) -> dict[str, str]:
    """XML names with no dot. Ids that already are such names keep them."""
    ids = list(ids)
    safe = {one: re.sub(r"[^A-Za-z0-9_-]|(?<=-)-|-$", "_", one) for one in ids}
    safe = {one: name if re.match("[A-Za-z_]", name) else f"e{name}" for one, name in safe.items()}
    taken = {one for one in ids if safe[one] == one}
    for number, one in enumerate(ids):
        if safe[one] != one:
            while safe[one] in taken:
                safe[one] += f"_{number}"
            taken.add(safe[one])
    return safe


def _kind(event: Event) -> str:
    return "house-event" if event.applies != "yes" else "gate" if event.gate else "basic-event"


def _line(text: str) -> str:
    return shortened(text, _LONGEST_LABEL)


def _own_id(own: str, name: str) -> dict[str, str]:
    if own == name:
        return {}
    return {OWN_ID: own} if _line(own) == own else {OWN_QUOTED_ID: json.dumps(own)[1:-1]}


def _describe(element: Element, label: str, extras: Mapping[str, str]) -> None:
    if text := _line(label):
        SubElement(element, "label").text = text
    if filled := {name: value for name, value in extras.items() if value}:
        holder = SubElement(element, "attributes")
        for name, value in filled.items():
            SubElement(holder, "attribute", name=name, value=value)


def _connective(element: Element, gate: Event) -> Element:
    """SCRAM refuses a one-input AND or OR, and a vote that is really one of them."""
    if gate.gate != "NOT" and len(gate.inputs) == 1:
        return element
    if gate.votes and 1 < gate.votes < len(gate.inputs):
        return SubElement(element, "atleast", min=str(gate.votes))
    return SubElement(
        element, ("or" if gate.votes == 1 else "and") if gate.votes else str(gate.gate).lower()
    )


def _formula(parent: Element, formula: Formula, parameters: Mapping[str, str]) -> None:
    if isinstance(formula, str):
        SubElement(parent, "parameter", name=parameters[formula])
    elif not isinstance(formula, Call):
        SubElement(parent, "float", value=repr(formula))
    elif formula.function in _NEEDS_TWO and len(formula.arguments) == 1:
        _formula(parent, formula.arguments[0], parameters)
    else:
        holder = element = SubElement(parent, formula.function)
        for number, argument in enumerate(formula.arguments):
            if formula.function == "histogram" and number % 2:
                holder = SubElement(element, "bin")
            _formula(holder, argument, parameters)
