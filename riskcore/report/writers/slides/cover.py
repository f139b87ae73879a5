"""The first slide. What its layout has no room for goes on a slide of its own."""

from dataclasses import replace

from riskcore.content.blocks import Point
from riskcore.content.wording import shortened
from riskcore.report.writers.slides.deck import Deck
from riskcore.report.writers.slides.text import Paragraph, clean, sizes


def add_cover(deck: Deck) -> tuple[list[Point], list[Point]]:
    """Gives the points that it leaves to the start of the deck, and those for its end."""
    report, layout = deck.report, deck.layouts.cover
    unit, body, slide = layout.unit, layout.body, deck.blank(layout.source)
    title, choices = [Paragraph(clean(report.title))], sizes(layout.title.size, 12 * unit)
    size = layout.title.fitting(title, choices)
    layout.title.write(
        slide, title if size else _cut(deck, title, choices[-1]), size or choices[-1]
    )

    choices = sizes(min(body.size, round(22 * unit)), 14 * unit)
    shown = [Paragraph(clean(report.byline))]
    if report.organisation and choices:  # on a line of its own, or the date would be broken
        parts = [report.organisation, report.byline.removeprefix(f"{report.organisation} · ")]
        if body.fitting(apart := [Paragraph(clean(part)) for part in parts], choices):
            shown = apart
    small = round(11 * unit)

    def takes(texts: list[str], size: float | None = None) -> bool:
        added = [Paragraph(clean(text), size=size) for text in texts if clean(text)]
        if not added or body.fitting([*shown, *added], choices):
            shown.extend(added)
            return True
        return False

    opening, summary = [], report.own_summary.splitlines()
    if not takes(summary):
        opening.append(Point("Summary", "", summary))
    if not takes([f"To check: {text}" for text in report.findings], round(14 * unit)):
        takes(["Some things should be checked first: see the next slides."])
        opening.append(Point("To check", "", items=report.findings))
    named = " · ".join(f"{role} {name}" for role, name in report.signatures if name)
    left = [text for text in report.notes if not takes([text], small + 1)]
    left += [text for text in (named,) if not takes([text], round(14 * unit))]
    left += [text for text in (report.credit, report.provenance) if not takes([text], small)]
    if size := body.fitting(shown, sizes(choices[0], 10 * unit)):
        replace(body, name="Subtitle").write(slide, shown, size)
    else:
        left.insert(0, report.byline)
    deck.finish(slide, layout)
    return opening, [Point("About this assessment", "", left)] if left else []


def _cut(deck: Deck, title: list[Paragraph], size: float) -> list[Paragraph]:
    (head,), _ = deck.layouts.cover.title.split(title, size)
    return [Paragraph(shortened(title[0].text, max(len(head.text) - 2, 2)))]
