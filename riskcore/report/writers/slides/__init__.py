"""The slides, each titled with its finding, on a company's template or on our own."""

import io
from datetime import UTC
from typing import Any

from riskcore.analysis.stages import counted_off
from riskcore.content.blocks import Report
from riskcore.report.writers.slides.choosing import Layouts, choose
from riskcore.report.writers.slides.cover import add_cover
from riskcore.report.writers.slides.deck import Deck
from riskcore.report.writers.slides.own_theme import own_template
from riskcore.report.writers.slides.points import add_point
from riskcore.report.writers.slides.template import open_template
from riskcore.report.writers.slides.text import clean


def write(report: Report) -> bytes:
    later = [
        point
        for section in report.sections
        for point in section.slides
        if point not in report.briefing
    ]
    points = [*report.briefing, *later]
    deck = Deck(*_template(report), report, points)
    opening, closing = add_cover(deck)
    for point in counted_off("Laying out the slides", [*opening, *points, *closing]):
        add_point(deck, point)
    properties = deck.file.core_properties
    properties.title = clean(report.title)
    properties.author = properties.last_modified_by = clean(report.author)
    properties.created = properties.modified = report.made_at.astimezone(UTC)
    deck.file.save(buffer := io.BytesIO())
    return buffer.getvalue()


def _template(report: Report) -> tuple[Any, Layouts]:
    branding = report.branding
    if branding.template:
        return open_template(branding.template, branding.template_name)
    layouts = choose(file := own_template(), [])
    assert layouts
    return file, layouts
