"""Charts and drawings, described once. Pages and reports each draw them in their own way."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Picture:
    svg: str
    width_px: float
    height_px: float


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


Visual = Bars | Curves | Picture
