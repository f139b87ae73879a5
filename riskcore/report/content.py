"""What a report is made of. Sections describe it once; each writer turns it into one format."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from riskcore.drawing.svg import Picture
from riskcore.report.tables import Table


@dataclass(frozen=True)
class Axis:
    title: str
    # Fractions read as percentages; probabilities too, unless they are tiny.
    kind: Literal["number", "probability", "year"] = "number"
    is_logarithmic: bool = False


@dataclass(frozen=True)
class Bar:
    label: str
    value: float
    text: str
    colour: str
    group: str = ""


@dataclass(frozen=True)
class Bars:
    """Horizontal bars, from the top down."""

    axis: Axis
    bars: Sequence[Bar]


@dataclass(frozen=True)
class Series:
    name: str
    x: Sequence[float]
    y: Sequence[float]
    colour: str
    style: Literal["line", "dashed", "steps", "points"] = "line"
    # Series that belong together, such as the two ends of a band, share one entry in the legend.
    is_listed: bool = True


@dataclass(frozen=True)
class Curves:
    x: Axis
    y: Axis
    series: Sequence[Series]


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Heading:
    text: str


Visual = Bars | Curves | Picture
Block = str | Heading | Bullets | Table | Visual


@dataclass(frozen=True)
class Point:
    """One question that a manager asks, with its answer: a slide, or a part of the briefing."""

    question: str
    finding: str
    details: Sequence[str] = ()
    visual: Visual | None = None


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]
    slides: Sequence[Point] = ()


@dataclass(frozen=True)
class Report:
    title: str
    byline: str
    own_summary: str
    briefing: Sequence[Point]
    sections: Sequence[Section]
    # What an auditor needs to find the same study again.
    provenance: str
    # The check's open findings, for the first page.
    findings: Sequence[str] = ()
    notes: list[str] = field(default_factory=list)
