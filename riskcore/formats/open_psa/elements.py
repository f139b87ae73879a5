"""XML as a light tree that knows its lines. No entity is ever expanded or fetched."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass, field
from xml.parsers import expat

from riskcore.formats.limits import MOST_CELLS
from riskcore.study.errors import Problem, StudyError
from riskcore.study.validation import DEEPEST_TREE


@dataclass(slots=True)
class Element:
    tag: str
    attributes: dict[str, str]
    source: str
    line: int
    children: list["Element"] = field(default_factory=list)
    text: str = ""

    @property
    def place(self) -> str:
        return f"{self.source}, line {self.line}"

    @property
    def content(self) -> list["Element"]:
        return [child for child in self.children if child.tag not in ("label", "attributes")]

    @property
    def label(self) -> str:
        return " ".join(" ".join(c.text for c in self.children if c.tag == "label").split())

    @property
    def extras(self) -> dict[str, str]:
        """The free name and value pairs under <attributes>."""
        found = (a.attributes for c in self.children if c.tag == "attributes" for a in c.children)
        return {attribute.get("name", ""): attribute.get("value", "") for attribute in found}

    def number(self, text: str) -> float:
        with suppress(ValueError):
            if math.isfinite(value := float(text)) and "_" not in text:
                return value
        raise self.refusal(f"“{text}” is not a number.", "Write it as 0.001 or 1e-3.")

    def whole(self, name: str) -> int:
        if not re.fullmatch(r"[0-9]{1,6}", text := self.required(name)):
            raise self.refusal(f"{name} cannot be “{text}”.", "Use a whole number.")
        return int(text)

    def truth(self) -> bool:
        if (value := self.required("value")) not in ("true", "false", "1", "0"):
            raise self.refusal(f"“{value}” is neither true nor false.", "Use one of them.")
        return value in ("true", "1")

    def required(self, name: str) -> str:
        if not (value := self.attributes.get(name, "").strip()):
            raise self.refusal(f"<{self.tag}> has no {name}.", "Add it.")
        return value

    def only(self) -> "Element":
        if len(self.content) != 1:
            raise self.refusal(f"<{self.tag}> holds {len(self.content)} elements.", "Give it one.")
        return self.content[0]

    def refusal(self, message: str, mend: str) -> StudyError:
        return StudyError(Problem(message, mend, place=self.place))

    def unsupported(self) -> StudyError:
        return self.refusal(
            f"Riskcore does not support <{self.tag}> here.",
            "Remove it, or replace it with plain gates and probabilities.",
        )


def parse_xml(text: str, source: str) -> Element:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    path, count = [Element("", {}, source, 0)], 0

    def refusal(message: str, mend: str) -> StudyError:
        return StudyError(
            Problem(message, mend, place=f"{source}, line {parser.CurrentLineNumber}")
        )

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        if (count := count + 1) > MOST_CELLS or len(path) > DEEPEST_TREE:
            raise refusal(
                f"This is over the limit of {MOST_CELLS:,} elements, or {DEEPEST_TREE:,} levels.",
                "Split the model.",
            )
        element = Element(tag.rpartition(":")[2], attributes, source, parser.CurrentLineNumber)
        path[-1].children.append(element)
        path.append(element)

    def characters(data: str) -> None:
        if path[-1].tag == "label":
            path[-1].text += data

    def entity(name: str, *_: object) -> None:
        raise refusal(f"The XML entity {name} is never expanded.", "Write its text in its place.")

    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: path.pop()
    parser.CharacterDataHandler = characters
    parser.EntityDeclHandler = parser.SkippedEntityHandler = entity
    try:
        parser.Parse(text.lstrip(), True)
    except (expat.ExpatError, ValueError) as error:
        raise refusal(f"This is not valid XML ({error}).", "Mend it, or export it again.") from None
    return path[0].children[0]
