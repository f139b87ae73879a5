"""A figure and its range on bands of risk. Each band is named, so colour only repeats the name."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from riskcore.content.charts import Picture
from riskcore.content.wording import Yearly, range_ends, tick
from riskcore.drawing import palette
from riskcore.drawing.svg import INK, LINE, PAPER, picture, text
from riskcore.drawing.text import width_px

# Blue and not green, which too many could not tell from the red.
_FILLS = {
    "Acceptable": (palette.SKY, 0.35),
    "Tolerable": ("#f0c830", 0.3),
    "Intolerable": (palette.VERMILION, 0.4),
    "Above the limit": (palette.GREY, 0.25),
}
_MARGIN_PX, _LENGTH_PX, _TEXT_PX, _SMALL_PX, _HEAD_PX = 16, 500, 15, 13, 27
_BAND_PX, _DEEPEST_POWERS = 88, 12


def _apart(marks: Mapping[float, str]) -> list[float]:
    """The middles of one or two labels, each as near its mark as the other and the edges allow."""
    if len(marks) < 2:
        return list(marks)
    left, right = marks
    halves = [width_px(words, _TEXT_PX, is_bold=True) / 2 + 9 for words in marks.values()]
    push = max(sum(halves) - (right - left), 0) / 2
    left = max(left - push, halves[0])
    right = min(max(right + push, left + sum(halves)), _LENGTH_PX + 2 * _MARGIN_PX - halves[1])
    return [min(left, right - sum(halves)), right]


def range_against_limits(
    figure: tuple[float, str],
    ends: tuple[float, float] | None,
    limits: Sequence[tuple[float, str]],
    bands: Sequence[str],
    title: str,
    description: str,
) -> Picture:
    """The figure and the rising limits come with their labels. There is one band more than there
    are limits. The axis is of powers of ten, and what lies far below the limits runs off it."""
    value, cuts = figure[0], [math.log10(limit) for limit, _ in limits]
    powers = [math.log10(own) if own > 0 else cuts[0] - 2 for own in (value, *(ends or ()))]
    low, high = max(min(powers + cuts), cuts[0] - _DEEPEST_POWERS), max(powers + cuts)
    span, is_yearly = max(high - low, 1), isinstance(value, Yearly)
    # The outer bands need room for their names, and the bar for its ends' figures.
    first = min(low - 0.2 * span, cuts[0] - 0.36 * span)
    last = max(high + 0.2 * span, cuts[-1] + 0.42 * span)
    last = last if is_yearly else min(last, 0)
    right = _MARGIN_PX + _LENGTH_PX

    def x(own: float) -> float:
        power = max(math.log10(own), first) if own > 0 else first
        return _MARGIN_PX + _LENGTH_PX * (power - first) / (last - first)

    def label(words: str, middle: float, y: float, size: int = _TEXT_PX, **style: bool) -> str:
        half = width_px(words, size, is_bold=style.get("is_bold", False)) / 2
        middle = min(max(middle, half + 2), right + _MARGIN_PX - half - 2)
        return text(words, middle, y, size, anchor=0.5, **style)

    edges = [_MARGIN_PX, *(x(limit) for limit, _ in limits), right]
    top, body = _HEAD_PX, []
    bottom, y = top + _BAND_PX, top + 62
    for name, (start, end) in zip(bands, pairwise(edges), strict=True):
        colour, opacity = _FILLS[name]
        body.append(
            f'<rect x="{start:.1f}" y="{top}" width="{max(end - start - 1, 0):.1f}" '
            f'height="{_BAND_PX}" fill="{colour}" fill-opacity="{opacity}"/>'
        )
        fitting = (n for n in (_TEXT_PX, _SMALL_PX) if width_px(name, n) + 6 < end - start)
        if size := next(fitting, 0):
            body.append(label(name, (start + end) / 2, top + 13, size))
    marks = {x(limit): words for limit, words in limits}
    for (place, words), middle in zip(marks.items(), _apart(marks), strict=True):
        # Short, so that it strikes no figure through.
        body += [
            f'<path class="line" d="M{place:.1f} {top - 7}v30" stroke="{INK}" stroke-width="2"/>',
            label(words, middle, top - 17, is_bold=True),
        ]
    step = math.ceil((last - first) * 60 / _LENGTH_PX)
    rounds = [10.0**power for power in range(math.floor(last), math.ceil(first) - 1, -step)]
    for own in rounds:
        place, words = x(own), tick(own, is_probability=not is_yearly, among=rounds)
        body += [
            f'<path class="line" d="M{place:.1f} {bottom}v5" stroke="{LINE}"/>',
            label(words, place, bottom + 15, _SMALL_PX, is_soft=True),
        ]
    body.append(label(title, _MARGIN_PX + _LENGTH_PX / 2, bottom + 35, _SMALL_PX, is_soft=True))
    if ends:
        body.append(
            f'<rect class="ink" x="{x(ends[0]):.1f}" y="{y - 4}" height="8" fill="{INK}" '
            f'width="{x(ends[1]) - x(ends[0]):.1f}"/>'
        )
    for end, side, told in (
        zip(ends, (-1, 1), range_ends(*ends, value), strict=True) if ends else ()
    ):
        words = told.removesuffix(" a year")
        middle = x(end) + side * (11 + (half := width_px(words, _TEXT_PX) / 2))
        # Below the bar where the edge of the picture, or the figure itself, is in the way.
        is_free = _MARGIN_PX + half < middle < right - half and side * (x(value) - x(end)) < 2
        body.append(label(words, middle, y) if is_free else label(words, x(end), y + 17))
    body += [
        f'<circle class="symbol" cx="{x(value):.1f}" cy="{y}" r="7" fill="{PAPER}" stroke="{INK}" '
        'stroke-width="3"/>',
        label(figure[1], x(value), y - 21, is_bold=True),
    ]
    drawn = picture(body, right + _MARGIN_PX, bottom + 47, description)
    return replace(drawn, description=description)
