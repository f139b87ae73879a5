"""One colour-blind-safe palette (Okabe and Ito's, extended with Paul Tol's), for every picture."""

from itertools import cycle

from riskcore.study.graph import MIXED, categories
from riskcore.study.model import Study

BLUE, ORANGE, GREEN, PURPLE, SKY, VERMILION = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#56b4e9",
    "#d55e00",
)
GREY = "#8b929c"
SERIES = (BLUE, ORANGE, GREEN, PURPLE, SKY, VERMILION, "#999933", "#882255", "#44aa99", "#6f5fc6")
_RAMP = (
    (0x21, 0x66, 0xAC),
    (0x92, 0xC5, 0xDE),
    (0xF0, 0xE4, 0x8A),
    (0xF4, 0xA5, 0x42),
    (0xC0, 0x39, 0x00),
)


def category_colours(study: Study) -> dict[str, str]:
    """By order of first appearance in the study, so that a category has one colour everywhere."""
    return {"": GREY, MIXED: GREY, **dict(zip(categories(study), cycle(SERIES)))}


def ramp(count: int) -> list[str]:
    """Colours from cool (unlikely) to warm (likely), for the terms of a scale."""
    colours = []
    for step in range(count):
        place = (len(_RAMP) - 1) * (step / (count - 1) if count > 1 else 0.5)
        below = min(int(place), len(_RAMP) - 2)
        mixed = (
            a + (b - a) * (place - below) for a, b in zip(*_RAMP[below : below + 2], strict=True)
        )
        colours.append("#" + "".join(f"{round(channel):02x}" for channel in mixed))
    return colours


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"
