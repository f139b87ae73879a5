"""Starting each slide: its layout, heading, footers and logo."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from pptx.enum.text import MSO_ANCHOR

from riskcore.content.blocks import Point, Report
from riskcore.report.writers.slides.choosing import Layouts
from riskcore.report.writers.slides.colours import contrast
from riskcore.report.writers.slides.geometry import Box
from riskcore.report.writers.slides.layouts import Layout
from riskcore.report.writers.slides.markup import element, every, first, remove
from riskcore.report.writers.slides.pictures import Logo
from riskcore.report.writers.slides.text import Paragraph, Slot, clean, sizes, width_pt

_NUMBER_FIELD = "{C1FF6DA9-008F-8B48-92A6-B652298478BF}"


class Deck:
    def __init__(
        self, file: Any, layouts: Layouts, report: Report, points: Sequence[Point]
    ) -> None:
        self.file, self.layouts, self.report = file, layouts, report
        self.layout = layout = layouts.content
        layout.add_slide_number()
        self._logo = (
            Logo(report.branding.logo, report.organisation) if report.branding.logo else None
        )
        if self._logo:
            self._logo.find_room(layouts.cover, 56)
            self._logo.find_room(layout, 34)
        self.body = replace(layout.body, anchor=MSO_ANCHOR.TOP)
        # Titles have one size throughout. One that is too long for that goes below the question.
        self._title_sizes = sizes(layout.title.size, min(18 * layout.unit, layout.title.size))
        fits = [
            layout.title.fitting([Paragraph(clean(p.finding))], self._title_sizes) for p in points
        ]
        self._has_findings_as_titles = 3 * fits.count(None) <= len(fits)
        if not self._has_findings_as_titles:
            fits = [
                layout.title.fitting([Paragraph(clean(p.question))], self._title_sizes)
                for p in points
            ]
        fitted = sorted(filter(None, fits)) or [layout.title.size]
        self._title_size = fitted[len(fitted) // 5]

    def _heading(
        self, point: Point, is_continued: bool
    ) -> tuple[str, float, str, Paragraph | None]:
        """The title with its size, the question if that is not the title, and any lead."""
        title, unit = self.layout.title, self.layout.unit
        question = clean(point.question) + " (continued)" * is_continued
        finding = clean(point.finding)
        usual = [size for size in self._title_sizes if size <= self._title_size]
        if (
            self._has_findings_as_titles
            and finding
            and (size := title.fitting([Paragraph(finding)], usual))
        ):
            return finding, size, question, None
        size = title.fitting([Paragraph(question)], sizes(self._title_size, 10 * unit))
        lead = Paragraph(finding, is_bold=True) if finding and not is_continued else None
        return question, size or round(10 * unit), "", lead

    def _label(self, question: str, lead: Paragraph | None) -> tuple[Slot, Paragraph] | None:
        """A line at the top of the body, for what the layout has no placeholder."""
        layout = self.layout
        if lead:
            slot = Slot("Finding", self.body.box, round(18 * layout.unit), colour=layout.ink)
        elif question and not layout.subheading:
            is_known = layout.artwork.ground(self.body.box) is not None
            accents = layout.scheme.accents_on(layout.ground)[: int(is_known)]
            colour = next((c for c in accents if contrast(c.rgb, layout.ground) >= 4), layout.ink)
            slot = Slot("Question", self.body.box, round(15 * layout.unit), colour=colour)
        else:
            return None
        paragraph = lead or Paragraph(question, is_bold=True)
        slot = replace(slot, insets=(self.body.insets[0], slot.insets[1]))
        return slot.at(slot.box.first(slot.height([paragraph], slot.size))), paragraph

    def is_too_long_to_lead(self, point: Point) -> bool:
        return self.room(point, is_continued=False).height < 0.6 * self.body.box.height

    def room(self, point: Point, *, is_continued: bool) -> Box:
        """What the heading leaves for the rest."""
        label = self._label(*self._heading(point, is_continued)[2:])
        return (
            self.body.box.after(label[0].box.height + self.layout.gap / 2)
            if label
            else self.body.box
        )

    def start(self, point: Point, *, is_continued: bool, has_text: bool) -> Any:
        layout = self.layout
        bare = None if has_text else self.layouts.title_only
        slide = self.blank(bare or layout.source)
        title, size, question, lead = self._heading(point, is_continued)
        layout.title.write(slide, [Paragraph(title)], size)
        if label := self._label(question, lead):
            label[0].write(slide, [label[1]], label[0].size)
        elif question and (head := layout.subheading):
            choices = sizes(head.size, 9 * layout.unit)
            head.write(
                slide,
                [Paragraph(question)],
                head.fitting([Paragraph(question)], choices) or choices[-1],
            )
        return slide

    def blank(self, source: Any) -> Any:
        """Without the layout's empty placeholders, which would show as prompts."""
        slide = self.file.slides.add_slide(source)
        for shape in list(slide.shapes):
            remove(shape.element)
        return slide

    def finish(self, slide: Any, layout: Layout) -> None:
        """Last, so that a screen reader comes to these after the content."""
        own, report = layout.footer_text, self.report
        texts = {"ftr": own}
        if layout is self.layout:
            texts = {
                "ftr": " · ".join(filter(None, [own, clean(report.title)])),
                "dt": f"{report.made_at:%d %B %Y}",
                "sldNum": str(len(self.file.slides)),
            }
        taken = [slot.box for kind, slot in layout.footers.items() if kind == "sldNum"]
        for kind, text in texts.items():
            if not (text and (slot := layout.footers.get(kind))):
                continue
            size = min(slot.size, max(round(12 * layout.unit), 10))
            if kind != "sldNum":
                if layout.artwork.has_words(slot.box):  # the date and the title are on the cover
                    if kind == "dt" or not own:
                        continue
                    text = own
                box = slot.box.clear_of(taken, 0)
                slot = slot.at(box.clear_of(layout.artwork.words, layout.gap, 0.5))
                taken.append(slot.box)
                text, size = _on_one_line(
                    slot, size, [text, own] if kind == "ftr" else [text], layout.unit
                )
            if text:
                shape = slot.write(slide, [Paragraph(text)], size)
                if kind == "sldNum":
                    _make_field(shape)
        if self._logo:
            self._logo.add(slide, layout)
        if bare := slide.slide_layout == self.layouts.title_only and self.layouts.title_only:
            _relink(slide, bare)


def _on_one_line(slot: Slot, size: float, texts: list[str], unit: float) -> tuple[str, float]:
    """The first that fits. Else the company's own words, uncut: the title is on the cover."""
    room = slot.box.width - slot.insets[0]
    for text in filter(None, texts):
        for smaller in sizes(size, 9 * unit):
            if width_pt(text, smaller, is_bold=slot.is_bold) <= room:
                return text, smaller
    return "".join(texts[1:]), size


def _make_field(shape: Any) -> None:
    run = first(shape.element, ".//a:r")
    field = element(f'<a:fld id="{_NUMBER_FIELD}" type="slidenum"/>')
    field.extend(list(run))
    run.getparent().replace(run, field)


def _relink(slide: Any, layout: Any) -> None:
    """The same placeholder may have another number in the layout without a body."""
    numbers = {mark.get("type"): mark.get("idx") for mark in every(layout.element, ".//p:ph[@idx]")}
    for mark in every(slide.element, ".//p:ph[@idx]"):
        mark.set("idx", numbers.get(mark.get("type"), mark.get("idx")))
