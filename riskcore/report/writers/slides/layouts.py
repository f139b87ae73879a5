"""One layout of a template: where it has room for each thing, and in what style."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

from pptx.enum.text import MSO_ANCHOR, PP_ALIGN

from riskcore.report.writers.slides.artwork import EMU_PER_PT, Artwork, box_of
from riskcore.report.writers.slides.colours import READABLE, Colour, Rgb, contrast, share
from riskcore.report.writers.slides.geometry import Box
from riskcore.report.writers.slides.markup import every, first, tag
from riskcore.report.writers.slides.text import Slot

TITLES, _TEXTS, _FOOTERS = (
    ("title", "ctrTitle"),
    ("obj", "body", "subTitle"),
    ("dt", "ftr", "sldNum"),
)
# What a template shows in an empty footer, as against the company's own words.
_PROMPT = re.compile(
    r"^[<‹\[].*[>›\]]$|footer|fußzeile|pied de page|pie de página|piè di pagina|voettekst|rodapé"
    r"|presentation (title|name)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class _Placeholder:
    kind: str
    mark: Any
    box: Box
    # The layout's shape, then the master's.
    shapes: list[Any]


class Layout:
    """Where a slide of this layout has room for each thing. Its `body` is clear of all else."""

    def __init__(self, layout: Any, slide: Box) -> None:
        self.source, self.slide, self.artwork = layout, slide, Artwork(layout, slide)
        self.scheme = self.artwork.scheme
        # Type sizes are chosen for a slide 540 points high, and scaled by this.
        self.unit = min(slide.height / 540, slide.width / 720)
        self.gap = 10 * self.unit
        self.placeholders = placeholders_of(layout, slide)
        self.kinds = Counter(found.kind for found in self.placeholders)
        self._footer = next((p for p in self.placeholders if p.kind == "ftr"), None)
        names = {"dt": "Date", "ftr": "Footer", "sldNum": "Slide number"}
        self.footers = {
            p.kind: self._slot(p, names[p.kind]) for p in self.placeholders if p.kind in _FOOTERS
        }
        title = next(p for p in self.placeholders if p.kind in TITLES)
        self.title = self._cleared(self._slot(title, "Title"), [])
        texts = [p for p in self.placeholders if p.kind in _TEXTS]
        texts.sort(key=lambda p: (p.kind != "subTitle" or not self.kinds["ctrTitle"], -p.box.area))
        heads = [
            p
            for p in texts[1:]
            if 18 * self.unit < p.box.height < 0.12 * slide.height
            and p.box.width > 0.4 * slide.width
            and p.box.top < texts[0].box.top
        ]
        self.subheading = (
            self._cleared(self._slot(heads[0], "Question"), [title.box]) if heads else None
        )
        self.spare_count = (
            len(self.placeholders) - len(self.footers) - 1 - len(texts[:1] + heads[:1])
        )
        body = (
            self._slot(texts[0], "Text") if texts else self.text_box("Text", self._below(title.box))
        )
        taken = [self.title, *self.footers.values(), *filter(None, [self.subheading])]
        self.body = self._cleared(body, [slot.box for slot in taken])
        self.ink = self.body.colour or self._ink(texts[0]) or self.scheme["tx1"]
        # Behind a picture that cannot be read, the text's colour tells whether it is dark.
        self.ground: Rgb = (
            self.artwork.ground(self.body.box) or self.scheme.ink_on(self.ink.rgb).rgb
        )
        self.logo: Box | None = None

    @property
    def footer_text(self) -> str:
        """The company's own words there, such as a classification."""
        runs = every(self._footer.shapes[0], ".//a:t") if self._footer else []
        text = "".join(run.text or "" for run in runs).strip()
        return "" if _PROMPT.search(text) else text

    def text_box(self, name: str, box: Box) -> Slot:
        ground = self.artwork.ground(box)
        ink = self.scheme.ink_on(ground) if ground else self.scheme["tx1"]
        return Slot(name, box, 20 * self.unit, colour=ink, anchor=MSO_ANCHOR.TOP)

    def _below(self, title: Box) -> Box:
        margin = min(title.left, 0.2 * self.slide.width)
        right = max(title.right, 0.95 * self.slide.right)
        return Box(margin, title.bottom + self.gap, right, 0.91 * self.slide.bottom)

    def _cleared(self, slot: Slot, taken: list[Box]) -> Slot:
        box = slot.box.clear_of(taken, self.gap / 2)
        return slot.at(box.clear_of(self.artwork.obstacles(box), self.gap / 2, 0.5))

    def _levels(self, found: _Placeholder) -> list[Any]:
        """The styles of its first level of text, the nearest first."""
        style = "title" if found.kind in TITLES else "other" if found.kind in _FOOTERS else "body"
        own = [level for s in found.shapes for level in every(s, "p:txBody/a:lstStyle/a:lvl1pPr")]
        return own + every(self.source.slide_master.element, f"p:txStyles/p:{style}Style/a:lvl1pPr")

    def _ink(self, found: _Placeholder) -> Colour | None:
        fills = [f for level in self._levels(found) for f in every(level, "a:defRPr/a:solidFill")]
        return self.scheme.read(fills[0]) if fills else None

    def _slot(self, found: _Placeholder, name: str) -> Slot:
        levels = self._levels(found)

        def inherited(parents: list[Any], path: str, key: str, default: str = "") -> str:
            values = (node.get(key) for parent in parents for node in every(parent, path))
            return next(filter(None, values), default)

        def inset(*keys: str, default: str) -> float:
            values = (inherited(found.shapes, "p:txBody/a:bodyPr", key, default) for key in keys)
            return sum(map(int, values)) / EMU_PER_PT

        # Some converters leave the size and colour on the prompt alone, where no slide inherits it.
        stated = inherited(levels, "a:defRPr", "sz")
        usual = "3200" if found.kind in TITLES else "1800"
        size = int(stated or inherited(found.shapes, ".//a:rPr", "sz", usual)) / 100
        bullets = [
            tag(n)
            for level in levels
            for n in level
            if tag(n) in ("buNone", "buChar", "buBlip", "buAutoNum")
        ]
        indent = int(inherited(levels, ".", "marL", "0")) / EMU_PER_PT
        has_bullets = bullets[:1] in (["buChar"], ["buBlip"]) and indent > 0
        fills = [fill for shape in found.shapes for fill in every(shape, "p:spPr/a:solidFill")]
        own = self.scheme.read(fills[0]) if fills else None
        box = self.artwork.on_panel(found.box.within(self.slide))
        prompts = [
            fill for shape in found.shapes[-1:] for fill in every(shape, ".//a:rPr/a:solidFill")
        ]
        is_there = (box_of(found.shapes[-1]) or box).covers(box)
        prompted = self.scheme.read(prompts[0]) if prompts and is_there and not stated else None
        ink = self._ink(found) or prompted or self.scheme["tx1"]
        ground = own.rgb if own else self.artwork.ground(box)
        # A company's own pale colour is its choice. One that all but vanishes is an accident.
        is_lost = ground and contrast(ink.rgb, ground) < (2 if stated else READABLE)
        return Slot(
            name,
            box,
            size,
            found.mark,
            home=found.box,
            is_sized=bool(stated),
            insets=(inset("lIns", "rIns", default="91440"), inset("tIns", "bIns", default="45720")),
            line_spacing=max(share(inherited(levels, "a:lnSpc/a:spcPct", "val"), 1), 0.9),
            is_bold=inherited(levels, "a:defRPr", "b") in ("1", "true"),
            is_capitals=inherited(levels, "a:defRPr", "cap") == "all",
            bullet_indent=indent if has_bullets else None,
            colour=self.scheme.ink_on(ground) if ground and is_lost else prompted,
        )

    def free_spot(self, width: float, height: float, *, is_low: bool = False) -> Box | None:
        """A place near a corner where the layout has nothing, the right before the left."""
        edge, slide = 1.2 * self.gap, self.slide
        slots = [self.title, self.body, *self.footers.values(), *filter(None, [self.subheading])]
        taken = [slot.box for slot in slots] + [self.logo] * bool(self.logo)
        boxes = (self.title.box, self.body.box)
        margins = (max(box.right for box in boxes), min(box.left for box in boxes))
        ends = (
            min(margins[0], slide.right - edge),
            slide.right - edge,
            margins[1] + width,
            edge + width,
        )
        steps = [edge * step / 2 for step in (4, 3, 2, 1, 5, 6, 7, 8, 9, 10)]
        tops = [*(() if is_low else steps), *(slide.bottom - height - step for step in steps)]
        for right in ends:
            for top in tops:
                box = Box(right - width, top, right, top + height)
                is_free = not any(other and other.meets(box.grown(2)) for other in taken)
                if is_free and box.within(slide) == box and self.artwork.is_plain(box.grown(2)):
                    return box
        return None

    def add_slide_number(self) -> None:
        """Where the template has no place for one, or has put its own words there."""
        if (own := self.footers.get("sldNum")) and any(map(own.box.meets, self.artwork.words)):
            del self.footers["sldNum"]
        if "sldNum" in self.footers or self.artwork.has_slide_number:
            return
        width, height, body = 48 * self.unit, 22 * self.unit, self.body.box
        box = self.free_spot(width, height, is_low=True)
        if box is None:
            box = Box(body.right - width, body.bottom - height, body.right, body.bottom)
            self.body = self.body.at(replace(body, bottom=box.top))
        slot = self.text_box("Slide number", box)
        self.footers["sldNum"] = replace(slot, size=11 * self.unit, alignment=PP_ALIGN.RIGHT)


def placeholders_of(layout: Any, slide: Box) -> list[_Placeholder]:
    def marked(owner: Any) -> list[tuple[str, Any, Any]]:
        shapes = every(owner.element, "p:cSld/p:spTree/*")
        marks = [(first(shape, "*/p:nvPr/p:ph"), shape) for shape in shapes]
        return [(m.get("type", "obj"), m, shape) for m, shape in marks if m is not None]

    masters, found = {kind: shape for kind, _, shape in marked(layout.slide_master)}, []
    for kind, mark, shape in marked(layout):
        parent = "title" if kind in TITLES else kind if kind in _FOOTERS else "body"
        shapes = [shape, *([masters[parent]] if parent in masters else [])]
        box = next(filter(None, map(box_of, shapes)), None)
        frames = [frame for s in shapes for frame in every(s, "p:txBody/a:bodyPr[@vert]")]
        is_sideways = frames and frames[0].get("vert") != "horz"
        if box and box.meets(slide):
            found.append(_Placeholder("sideways" if is_sideways else kind, mark, box, shapes))
    # A slide finds its placeholder by this number, which LibreOffice gives to several at once.
    used = {"0"}
    for each in found:
        if each.kind not in TITLES:
            if each.mark.get("idx", "0") in used:
                each.mark.set("idx", str(900 + len(used)))
            used.add(each.mark.get("idx"))
    return found
