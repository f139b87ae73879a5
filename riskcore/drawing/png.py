"""SVG to PNG with the typst library, so that no browser or system binary is needed."""

from functools import cache

import typst

from riskcore.drawing.svg import Picture
from riskcore.drawing.text import FONT_FOLDER

_PAGE = b"""#set page(width: auto, height: auto, margin: 0pt)
#image(bytes(sys.inputs.svg), format: "svg", width: float(sys.inputs.width) * 1pt)"""
_SHARPNESS, _MOST_PIXELS = 2.5, 40e6


@cache
def fonts() -> typst.Fonts:
    """Ours, then the system's for other scripts. Finding them is slow, so it is done once."""
    return typst.Fonts(font_paths=[FONT_FOLDER])


def as_png(picture: Picture) -> bytes:
    scale = min(_SHARPNESS, (_MOST_PIXELS / (picture.width_px * picture.height_px)) ** 0.5)
    inputs = {"svg": picture.svg, "width": f"{picture.width_px:.0f}"}
    return typst.compile(_PAGE, format="png", ppi=72 * scale, sys_inputs=inputs, font_paths=fonts())
