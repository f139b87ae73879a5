"""Reading fault trees. Nested formulas become gates of their own, and what is not supported is
refused by name."""

import json
import math
import re
from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations
from pathlib import PurePath
from typing import Any

from riskcore.elicitation.scales import FIVE_TRIANGLES
from riskcore.formats.open_psa import common_causes
from riskcore.formats.open_psa.connectives import REFERENCES, connective
from riskcore.formats.open_psa.elements import Element, parse_xml
from riskcore.formats.open_psa.units import Holder, convert_units
from riskcore.formats.open_psa.unread import name_unread
from riskcore.sheets.ledger import Ledger, quoted
from riskcore.sheets.reading import Reading
from riskcore.study import validation
from riskcore.study.durations import HOURS_IN_YEAR
from riskcore.study.errors import MOST_PROBLEMS, Problem, StudyError, refuse, suggest
from riskcore.study.formulas import expressions
from riskcore.study.formulas.functions import FUNCTIONS, MISSION_TIME
from riskcore.study.formulas.values import parameter_values
from riskcore.study.model import Event, Parameter, Settings, Study

_CONTAINERS = ("define-fault-tree", "define-component")
_DEFINITIONS = ("define-gate", "define-basic-event", "define-house-event", "define-parameter")
_UNSAFE = re.compile(r"[\s(),;]+")
# Our own attributes, which carry what Open-PSA has no place for.
OWN_ID, OWN_CATEGORY, OWN_MISSION = "riskcore-id", "category", "riskcore-mission-years"
# An id with characters that XML cannot hold, as a JSON string.
OWN_QUOTED_ID = "riskcore-quoted-id"


@dataclass(frozen=True)
class _Definition:
    element: Element
    id: str
    scope: str


def read_open_psa(texts: Mapping[str, str], source: str, ledger: Ledger) -> Reading:
    """One model, from one file or several."""
    model = _Model({PurePath(name).name for name in texts}, ledger)
    roots = [parse_xml(text, name) for name, text in texts.items()]
    for root in roots:
        if root.tag not in ("opsa-mef", "open-psa"):
            raise root.refusal(
                f"The file starts with <{root.tag}>.", "An Open-PSA model starts with <opsa-mef>."
            )
        model.collect(root, "", is_private=False)
    try:
        convert_units(list(model.holders()), model.find, ledger)
    except StudyError as error:
        model.problems += error.problems
    model.convert()
    names = [root.get("name") for root in roots]
    settings = Settings(title=roots[0].label or names[0] or PurePath(source).stem)
    if ours := next((root for root in roots if root.extra(OWN_MISSION)), None):
        settings = settings.but(mission_years=ours.number(ours.extra(OWN_MISSION)))
    elif model.uses_mission_time:
        ledger.notes.append(f"The mission time was taken as {HOURS_IN_YEAR:,} hours.")
    if model.histograms and not ours:
        ledger.tell(
            model.histograms[0].place,
            "A histogram was read as SCRAM reads it: each bin's first number is its upper edge, "
            "and its second is its weight. In the Open-PSA standard, the second is its value.",
            "If the second numbers are values, put their weighted mean in the histogram's place.",
        )
    study = Study(
        settings=settings,
        events=tuple(model.events),
        parameters=tuple(model.parameters),
        scale=FIVE_TRIANGLES,
    )
    reading = ledger.reading(study, source)
    refuse(dict.fromkeys(model.problems) or map(reading.locate, validation.problems(study)))
    values = parameter_values(study)
    for group, factors in model.phi_factors:
        if abs(sum(values[factor] for factor in factors) - 1) > 1e-4:
            raise group.refusal("The phi factors do not add up to 1.", "Mend them.")
    name_unread(roots, ledger)
    return reading


def _own_id(element: Element) -> str:
    if text := element.extra(OWN_QUOTED_ID):
        try:
            return str(json.loads(f'"{text}"').encode().decode())
        except ValueError:
            raise element.refusal(f"The id {quoted([text])} cannot be read.", "Mend it.") from None
    return element.extra(OWN_ID)


class _Model:
    def __init__(self, files: set[str], ledger: Ledger) -> None:
        self.files, self.notes, self.places = files, ledger.notes, ledger.places
        self.definitions: list[_Definition] = []
        # From (is it a parameter, a public name or a full path) to an id.
        self.ids: dict[tuple[bool, str], str] = {}
        self.events: list[Event] = []
        self.parameters: list[Parameter] = []
        self.problems: list[Problem] = []
        self.histograms: list[Element] = []
        self.phi_factors: list[tuple[Element, list[str]]] = []
        self.uses_mission_time = False
        self._taken: set[str] = set()
        self._serials: dict[str, int] = {}

    def collect(self, container: Element, scope: str, *, is_private: bool, depth: int = 0) -> None:
        if depth > expressions.DEEPEST:
            raise container.refusal(
                f"Components are nested over {expressions.DEEPEST} deep.", "Flatten them."
            )
        for element in container.content:
            role = element.attributes.get("role")
            hidden = is_private if role is None else role == "private"
            if role in ("private", "public"):
                element.get("role")
            try:
                if element.tag in _CONTAINERS:
                    inner = f"{scope}.{element.required('name')}".lstrip(".")
                    self.collect(element, inner, is_private=hidden, depth=depth + 1)
                elif element.tag == "model-data":
                    self.collect(element, scope, is_private=False, depth=depth + 1)
                elif element.tag in _DEFINITIONS:
                    self.definitions.append(
                        _Definition(element, self._declare(element, scope, hidden), scope)
                    )
                elif element.tag == "define-CCF-group":
                    for member in (
                        m for part in element.content if part.tag == "members" for m in part.content
                    ):
                        self._declare(member, scope, hidden)
                    self.definitions.append(_Definition(element, element.required("name"), scope))
                elif element.tag == "include":
                    name = element.get("href") or element.required("file")
                    if PurePath(name).name not in self.files:
                        raise element.refusal(
                            f"The model includes {name}.",
                            "Give the folder or zip that holds all its files.",
                        )
                else:
                    raise element.unsupported()
            except StudyError as error:
                self.problems += error.problems

    def _declare(self, element: Element, scope: str, is_private: bool) -> str:
        name, is_parameter = element.required("name"), element.tag == "define-parameter"
        path = f"{scope}.{name}".lstrip(".")
        own = _UNSAFE.sub("_", path if is_private else name)
        own = _own_id(element) or own
        if (is_parameter, path if is_private else name) in self.ids:
            raise element.refusal(f"{name} is defined twice.", "Keep one, or make them private.")
        self.ids[is_parameter, path] = self.ids[is_parameter, path if is_private else name] = own
        self.places["parameters" if is_parameter else "events", own] = element.place
        self._taken.add(own)
        return own

    def holders(self) -> Iterator[Holder]:
        """Whatever holds an expression."""
        for definition in self.definitions:
            element, scope = definition.element, definition.scope
            if element.tag in ("define-parameter", "define-basic-event"):
                yield definition.id * (element.tag == "define-parameter"), element, scope
            elif element.tag == "define-CCF-group":
                inner = (e for part in element.children for e in (part, *part.children))
                yield from (("", e, scope) for e in inner if e.tag in ("distribution", "factor"))

    def find(self, reference: Element, scope: str) -> str:
        if reference.attributes.get("type") in REFERENCES:
            reference.get("type")  # a name is unique among all kinds of event
        name, is_parameter = reference.required("name"), reference.tag == "parameter"
        for key in (f"{scope}.{name}", name):
            if found := self.ids.get((is_parameter, key)):
                return found
        while scope := scope.rpartition(".")[0]:
            if found := self.ids.get((is_parameter, f"{scope}.{name}")):
                return found
        known = (key for kind, key in self.ids if kind == is_parameter)
        raise reference.refusal(
            f"{name} is not defined.",
            suggest(name, known, "Define it, or give all the model's files together."),
        )

    def _new_id(self, stem: str) -> str:
        found = stem
        while found in self._taken:
            self._serials[stem] = self._serials.get(stem, 0) + 1
            found = f"{stem}-{self._serials[stem]}"
        self._taken.add(found)
        return found

    def convert(self) -> None:
        # Groups go last, so that a member which no gate uses is not taken for the first top event.
        for definition in sorted(
            self.definitions, key=lambda d: d.element.tag == "define-CCF-group"
        ):
            element = definition.element
            named = {"id": definition.id}
            if element.tag != "define-CCF-group":
                named["description"] = element.label
            if element.tag not in ("define-CCF-group", "define-parameter"):
                named["category"] = element.extra(OWN_CATEGORY)
            try:
                if element.tag == "define-gate":
                    self._gate(definition, named)
                elif element.tag == "define-house-event":
                    is_true = bool(element.content) and element.only().truth()
                    self._add(**named, applies="always" if is_true else "no")
                elif element.tag == "define-CCF-group":
                    self._group(definition)
                elif element.tag == "define-parameter":
                    formula = self._formula(element.only(), definition.scope)
                    self.parameters.append(Parameter(**named, expression=formula))
                elif element.content and element.only().tag in ("float", "int"):
                    self._add(**named, probability=element.number(element.only().required("value")))
                else:
                    self._add(
                        **named,
                        expression=self._formula(element.only(), definition.scope)
                        if element.content
                        else "",
                    )
            except StudyError as error:
                self.problems += error.problems
            if len(self.problems) >= MOST_PROBLEMS:
                break

    def _add(self, **fields: Any) -> str:
        self.events.append(Event(**fields))
        return self.events[-1].id

    def _gate(self, definition: _Definition, named: dict[str, str]) -> None:
        def helper(**fields: Any) -> str:
            return self._add(id=self._new_id(definition.id), **fields)

        waiting = deque([(definition.element.only(), named)])
        while waiting:
            formula, own = waiting.popleft()
            self.places.setdefault(("events", own["id"]), formula.place)
            if formula.tag == "constant":
                self._add(
                    **own, gate="OR", inputs=[helper(applies="always" if formula.truth() else "no")]
                )
                continue
            inputs = []
            for argument in [formula] if formula.tag in REFERENCES else formula.content:
                if argument.tag in REFERENCES:
                    inputs.append(self.find(argument, definition.scope))
                else:
                    inputs.append(self._new_id(definition.id))
                    waiting.append((argument, {"id": inputs[-1]}))
            self._add(**own, **connective(formula, inputs, helper))

    def _formula(self, element: Element, scope: str, depth: int = 0) -> str:
        if depth > expressions.DEEPEST:
            raise element.refusal(
                f"This is nested over {expressions.DEEPEST} deep.", "Move parts into parameters."
            )
        if element.tag in ("float", "int"):
            return repr(element.number(element.required("value"))).removesuffix(".0")
        if element.tag in ("bool", "constant"):
            return str(int(element.truth()))
        if element.tag == "parameter":
            return self.find(element, scope)
        if element.tag not in (*FUNCTIONS, "switch"):
            raise element.unsupported()
        self.uses_mission_time |= element.tag == MISSION_TIME
        self.histograms += [element] * (element.tag == "histogram")
        texts = [self._formula(part, scope, depth + 1) for part in element.operands]
        if element.tag != "switch":
            return f"{element.tag}({', '.join(texts)})"
        cases = (
            f"ite({test}, {value}, " for test, value in zip(texts[:-1:2], texts[1::2], strict=False)
        )
        return "".join([*cases, *texts[-1:]]) + ")" * (len(texts) // 2)

    def _group(self, definition: _Definition) -> None:
        group, scope = definition.element, definition.scope
        parts = {part.tag: part for part in group.content}
        model, name = group.required("model"), _UNSAFE.sub("_", definition.id)
        members = (
            [self.find(member, scope) for member in parts["members"].content]
            if "members" in parts
            else []
        )
        factors = (
            parts["factors"].content
            if "factors" in parts
            else [p for p in group.content if p.tag == "factor"]
        )
        most = math.inf if model == "beta-factor" else common_causes.MOST_MEMBERS
        if (
            model not in common_causes.MODELS
            or "distribution" not in parts
            or not 2 <= len(members) <= most
        ):
            mend = (
                f"Give it a distribution, 2 to {common_causes.MOST_MEMBERS} members, and one of "
                f"{', '.join(common_causes.MODELS)}."
            )
            raise group.refusal(f"The common-cause group {name} cannot be read.", mend)
        first = common_causes.first_level(model, len(members))
        levels = [
            f.whole("level") if "level" in f.attributes else first + n
            for n, f in enumerate(factors)
        ]
        if (
            not levels
            or sorted(levels) != list(range(first, first + len(levels)))
            or max(levels) > len(members)
        ):
            raise group.refusal(
                f"The factors of {name} have the levels {levels}.",
                f"They must rise from {first}, to {len(members)} at most.",
            )

        def parameter(suffix: str, holder: Element) -> str:
            # A parameter, so that one random draw serves all the events made from it.
            self.parameters.append(
                Parameter(
                    id=self._new_id(f"{name}-{suffix}"),
                    expression=self._formula(holder.only(), scope),
                )
            )
            return self.parameters[-1].id

        names = [
            parameter(f"factor-{level}", factors[levels.index(level)]) for level in sorted(levels)
        ]
        self.phi_factors += [(group, names)] * (model == "phi-factor")
        causes: dict[str, list[str]] = {member: [] for member in members}
        for size, formula in common_causes.by_size(
            model, len(members), parameter("total", parts["distribution"]), names
        ).items():
            for together in combinations(members, size):
                description = (
                    f"{together[0]} fails alone"
                    if size == 1
                    else f"Common cause of {', '.join(together)}"
                )
                cause = self._add(
                    id=self._new_id(f"[{'+'.join(together)}]"),
                    description=description,
                    expression=formula,
                )
                self.places["events", cause] = group.place
                for member in together:
                    causes[member].append(cause)
        for member, inputs in causes.items():
            self._add(id=member, gate="OR", inputs=inputs)
        self.notes.append(
            f"The common-cause group {name} became one event for each way that its members can "
            "fail together."
        )
