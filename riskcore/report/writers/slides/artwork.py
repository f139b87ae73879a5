"""What a layout draws behind every slide: its background, bands and logos."""

import io
from collections.abc import Iterator
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Any

from PIL import Image, ImageStat

from riskcore.report.writers.slides.colours import Rgb, Scheme, share
from riskcore.report.writers.slides.geometry import Box
from riskcore.report.writers.slides.markup import every, first, tag
from riskcore.report.writers.slides.text import width_pt

EMU_PER_PT = 12700
_FILLS = ("noFill", "solidFill", "gradFill", "blipFill", "pattFill", "grpFill")
_EMBEDDED = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}embed"


def box_of(shape: Any) -> Box | None:
    """Its own place, if it does not inherit one."""
    for frame in every(shape, "*/a:xfrm") + every(shape, "p:xfrm"):
        corner, size = first(frame, "a:off"), first(frame, "a:ext")
        if corner is not None and size is not None:
            width, height = (int(size.get(side)) / EMU_PER_PT for side in ("cx", "cy"))
            x = int(corner.get("x")) / EMU_PER_PT + width / 2
            y = int(corner.get("y")) / EMU_PER_PT + height / 2
            if 45 < int(frame.get("rot", 0)) / 60_000 % 180 < 135:
                width, height = height, width
            return Box(x - width / 2, y - height / 2, x + width / 2, y + height / 2)
    return None


@dataclass(frozen=True)
class _Piece:
    box: Box
    fill: Any
    part: Any
    is_rectangle: bool = True
    words: Box | None = None  # the part of it that its text takes up


class Artwork:
    def __init__(self, layout: Any, slide: Box) -> None:
        self.scheme, self._images = Scheme(layout), dict[Any, Image.Image | None]()
        master = layout.slide_master
        shown = (
            [layout] if layout.element.get("showMasterSp") in ("0", "false") else [master, layout]
        )
        self._pieces = [self._background(layout, slide)]
        for owner in shown:
            self._pieces += _pieces(first(owner.element, "p:cSld/p:spTree"), owner.part)
        self.has_slide_number = any(
            first(shape, ".//p:ph") is None and every(shape, ".//a:fld[@type='slidenum']")
            for owner in shown
            for shape in every(owner.element, ".//p:sp")
        )

    def _background(self, layout: Any, slide: Box) -> _Piece:
        for owner in (layout, layout.slide_master):
            if (fill := first(owner.element, "p:cSld/p:bg/p:bgPr/*")) is not None:
                return _Piece(slide, fill, owner.part)
            if (reference := first(owner.element, "p:cSld/p:bg/p:bgRef")) is not None:
                styles = every(self.scheme.theme, ".//a:bgFillStyleLst/*")
                style = dict(enumerate(map(tag, styles), 1001)).get(int(reference.get("idx")))
                return _Piece(slide, None if style == "blipFill" else reference, owner.part)
        return _Piece(slide, None, None)

    def obstacles(self, box: Box) -> list[Box]:
        """What is in the way there. A panel that lies behind all of it is not."""
        return [p.box for p in self._pieces[1:] if p.box.meets(box) and not p.box.covers(box)]

    def has_words(self, box: Box) -> bool:
        """A shape with the company's own words takes up much of it."""
        return any(p.words and p.box.within(box).area > 0.3 * box.area for p in self._pieces)

    @property
    def words(self) -> list[Box]:
        return [piece.words for piece in self._pieces if piece.words]

    def on_panel(self, box: Box) -> Box:
        """Cut to the band that lies behind most of it, so that no text straddles the edge."""
        parts = (piece.box.within(box) for piece in reversed(self._pieces) if piece.is_rectangle)
        return next((part for part in parts if part.area > 0.6 * box.area), box)

    def is_plain(self, box: Box) -> bool:
        """Nothing is drawn there, not even as a part of a picture that fills the slide."""
        slide = self._pieces[0].box
        for piece in self._pieces:
            if piece.box.meets(box):
                if not piece.box.covers(slide):
                    return False
                if (seen := self._seen(piece, box)) and max(seen.stddev) > 10:
                    return False
        return True

    def ground(self, box: Box) -> Rgb | None:
        """The colour behind it, where that can be told."""
        for piece in reversed(self._pieces):
            if piece.box.within(box).area < 0.5 * box.area:
                continue
            if piece.fill is None or not (piece.is_rectangle and piece.box.covers(box)):
                return None
            if tag(piece.fill) == "noFill":
                continue
            if seen := self._seen(piece, box):
                red, green, blue, opacity = (channel / 255 for channel in seen.mean)
                return (red, green, blue) if opacity > 0.9 else None
            stops = every(piece.fill, "a:gsLst/a:gs") or [piece.fill]
            colours = [colour.rgb for stop in stops if (colour := self.scheme.read(stop))]
            opacities = [share(a.get("val"), 1) for a in every(piece.fill, ".//a:alpha")]
            if not colours or min(opacities, default=1) < 0.9:
                return None
            red, green, blue = map(fmean, zip(*colours, strict=True))
            return red, green, blue
        return None

    def _seen(self, piece: _Piece, box: Box) -> ImageStat.Stat | None:
        """The pixels of a picture that lie behind the box."""
        if (blip := first(piece.fill, "a:blip")) is None:
            return None
        if blip not in self._images:
            try:
                blob = piece.part.related_part(blip.get(_EMBEDDED)).blob
                self._images[blip] = Image.open(io.BytesIO(blob)).convert("RGBA").resize((320, 180))
            except (KeyError, OSError, ValueError, Image.DecompressionBombError):
                self._images[blip] = None  # linked, or a drawing that only Office can show
        if not (image := self._images[blip]):
            return None
        whole, part = piece.box, box.within(piece.box)
        left, right = (int(319 * (x - whole.left) / whole.width) for x in (part.left, part.right))
        top, bottom = (int(179 * (y - whole.top) / whole.height) for y in (part.top, part.bottom))
        return ImageStat.Stat(image.crop((left, top, right + 1, bottom + 1)))


def _pieces(group: Any, part: Any) -> Iterator[_Piece]:
    for shape in group:
        box, names = box_of(shape), first(shape, "*/p:cNvPr")
        if box is None or names is None or names.get("hidden") in ("1", "true"):
            continue
        if tag(shape) == "grpSp":
            # One by one, since a group of two bands spans the whole slide.
            for piece in _pieces(shape, part):
                words = piece.words and _out_of_group(piece.words, shape, box)
                yield replace(piece, box=_out_of_group(piece.box, shape, box), words=words)
        elif first(shape, "*/p:nvPr/p:ph") is None:
            fills = every(shape, "p:blipFill")
            fills += [node for node in every(shape, "p:spPr/*") if tag(node) in _FILLS]
            fills += every(shape, "p:style/a:fillRef")
            outline = first(shape, "p:spPr/a:prstGeom")
            is_rectangle = outline is not None and outline.get("prst") in ("rect", "roundRect")
            # A rule has no height of its own.
            box = box if min(box.width, box.height) >= 1 else box.grown(0.5)
            yield _Piece(box, next(iter(fills), None), part, is_rectangle, _words(shape, box))


def _words(shape: Any, box: Box) -> Box | None:
    """A band may span the slide, with a few words at one end."""
    lines = ["".join(run.text or "" for run in every(p, ".//a:t")) for p in every(shape, ".//a:p")]
    if not "".join(lines).strip():
        return None
    size = max((int(run.get("sz")) for run in every(shape, ".//a:rPr[@sz]")), default=1800) / 100
    spare = box.width - max(width_pt(line, size, is_bold=True) for line in lines) - size
    sides = {own.get("algn") for own in every(shape, ".//a:p/a:pPr[@algn]")} or {"l"}
    # Programs differ on where they put a line that is not wrapped.
    if spare <= 0 or len(sides) > 1 or every(shape, ".//a:bodyPr[@wrap='none']"):
        return box
    before = spare * {"r": 1, "ctr": 0.5}.get(sides.pop(), 0)
    return replace(box, left=box.left + before, right=box.right - spare + before)


def _out_of_group(box: Box, group: Any, outer: Box) -> Box:
    frame = first(group, "p:grpSpPr/a:xfrm")
    corner, size = first(frame, "a:chOff"), first(frame, "a:chExt")
    if corner is None or size is None or any(map(frame.get, ("rot", "flipH", "flipV"))):
        return outer

    def moved(value: float, axis: str, start: float, length: float) -> float:
        inner = max(int(size.get(f"c{axis}")), 1)
        return start + length * (value * EMU_PER_PT - int(corner.get(axis))) / inner

    left, right = (moved(x, "x", outer.left, outer.width) for x in (box.left, box.right))
    top, bottom = (moved(y, "y", outer.top, outer.height) for y in (box.top, box.bottom))
    return Box(left, top, right, bottom)
