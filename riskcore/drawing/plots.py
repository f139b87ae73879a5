"""Charts that are neither bars nor curves: a heat map, two rankings, rings, and ranges."""

import math
from collections.abc import Mapping, Sequence

from riskcore.content.charts import Picture
from riskcore.content.wording import Yearly, alike, chance, shortened, tick
from riskcore.drawing.palette import BLUE, GREY
from riskcore.drawing.svg import LINE, attribute, picture, text
from riskcore.drawing.text import width_px, wrap

_TEXT_PX, _ROW_PX = 13, 24
_RANGE_PX, _LONE_RANGE_PX, _RANGE_ROW_PX, _RANGE_TEXT_PX = 420, 300, 58, 15
_INNER_PX, _OUTER_PX, _RING_TEXT_PX = 112, 204, 12


def heat_map(names: Sequence[str], rows: Sequence[Sequence[float]], title: str) -> Picture:
    """A value from 0 to 1 for each pair of names."""
    names = [shortened(name, 14) for name in names]
    left = max(width_px(name, _TEXT_PX) for name in names) + 10
    pitch, body = max(left, min(110, 900 / len(names)), 44), []
    for place, (name, values) in enumerate(zip(names, rows, strict=True)):
        y = (place + 1.5) * _ROW_PX
        body.append(text(name, left + (place + 0.5) * pitch, _ROW_PX / 2, _TEXT_PX, anchor=0.5))
        body.append(text(name, left - 6, y, _TEXT_PX, anchor=1))
        for column, value in enumerate(values):
            x = left + column * pitch
            body.append(
                f'<path d="M{x:.0f} {y}h{pitch - 2:.0f}" stroke="{BLUE}" '
                f'stroke-width="{_ROW_PX - 2}" stroke-opacity="{0.65 * value:.2f}"/>'
                + text(f"{value:.3f}", x + pitch / 2, y, _TEXT_PX, anchor=0.5)
            )
    return picture(body, left + pitch * len(names), _ROW_PX * (len(names) + 1), title)


def slopes(rows: Sequence[tuple[str, int, int, str]], headings: tuple[str, str]) -> Picture:
    """Each row has a name, its rank on either side, and a colour. Ties get a line each."""
    names = [wrap(name, 320, _TEXT_PX, 1)[0] for name, *_ in rows]
    margin = max([90, *(width_px(name, _TEXT_PX) + 36 for name in names)])
    left, right = margin, margin + 280
    order = sorted(range(len(rows)), key=lambda row: rows[row][2])
    body = [
        text(heading, x, _ROW_PX / 2, _TEXT_PX, is_soft=True, anchor=0.5)
        for heading, x in zip(headings, (left, right), strict=True)
    ]
    for row, (_, before, after, colour) in enumerate(rows):
        start, end = ((place + 1.5) * _ROW_PX for place in (row, order.index(row)))
        body += [
            f'<path d="M{left:.0f} {start}L{right:.0f} {end}" stroke="{colour}" '
            f'stroke-width="{1.2 if before == after else 3.5}" stroke-linecap="round"/>',
            text(names[row], left - 32, start, _TEXT_PX, anchor=1),
            text(str(before), left - 8, start, _TEXT_PX, is_bold=True, anchor=1),
            text(str(after), right + 8, end, _TEXT_PX, is_bold=True),
            text(names[row], right + 32, end, _TEXT_PX),
        ]
    return picture(body, right + margin, _ROW_PX * (len(rows) + 1), ", ".join(headings))


def rings(
    counts: Mapping[str, Mapping[str, int]], colours: Mapping[str, str], title: str
) -> Picture:
    """A sunburst: the groups inside, clockwise from the top, and their parts around them."""
    total, done, body = sum(sum(parts.values()) for parts in counts.values()), 0, []
    for group, parts in counts.items():
        slices = [(group, done, sum(parts.values()), 0, _INNER_PX)]
        for name, count in parts.items():
            slices.append((name, done, count, _INNER_PX, _OUTER_PX))
            done += count
        body += [
            _slice(name, count, start / total, count / total, near, far, colours[group])
            for name, start, count, near, far in slices
            if count
        ]
    centre = _OUTER_PX + 1
    body = [f'<g transform="translate({centre} {centre})">', *body, "</g>"]
    return picture(body, 2 * centre, 2 * centre, title)


def _slice(
    name: str, count: int, start: float, size: float, near: float, far: float, colour: str
) -> str:
    """Angles are in turns. The name lies level if it can, else along the radius, else is hidden."""

    def at(radius: float, turn: float) -> str:
        return f"{radius * math.sin(math.tau * turn):.2f} {-radius * math.cos(math.tau * turn):.2f}"

    middle, end, radius = start + size / 2, start + size, far - 46
    out = "".join(f"A{far} {far} 0 0 1 {at(far, turn)}" for turn in (middle, end))
    back = "".join(f"A{near} {near} 0 0 0 {at(near, turn)}" for turn in (middle, start))
    arc_px, pitch = math.tau * size * radius, _RING_TEXT_PX + 1
    most = min(3, int(arc_px / pitch))
    lines = wrap(name, 88, _RING_TEXT_PX, most) if most else []
    tilt = 0 if arc_px > 120 else 360 * middle % 180 - 90
    words = "".join(
        text(line, 0, (n - (len(lines) - 1) / 2) * pitch, _RING_TEXT_PX, anchor=0.5)
        for n, line in enumerate(lines)
    )
    return (
        f"<g><title>{attribute(shortened(name, 80))}: {count:,}</title>"
        f'<path d="M{at(far, start)}{out}L{at(near, end)}{back}Z" fill="{colour}" '
        f'fill-opacity="{0.35 if near else 0.55}" stroke="{LINE}" stroke-width="0.6"/>'
        f'<g transform="translate({at(radius, middle)}) rotate({tilt:.1f})">{words}</g></g>'
    )


def ranges(rows: Sequence[tuple[str, float, float, float]], title: str) -> Picture:
    """Each row's name, low end, value and high end, on one axis of powers of ten. The value may lie
    outside its range. An end at 0, or over eight powers below the rest, runs off the left edge."""
    figures = [figure for _, *own in rows for figure in own if figure > 0] or [1.0]
    values = [value for _, _, value, _ in rows if value > 0] or figures
    last = math.ceil(math.log10(max(figures)))
    first = min(math.floor(math.log10(max(min(figures), min(values) / 1e8))), last - 1)
    names = [wrap(name, 190, _RANGE_TEXT_PX, 2) for name, *_ in rows]
    shown = [figure for _, *own in rows for figure in own]
    axis_end = [] if isinstance(rows[0][2], Yearly) else [10.0**last]  # whose notation they share
    texts = dict(zip(shown, alike(*shown, *axis_end), strict=False))
    labels = [label.removesuffix(" a year") for label in texts.values()]
    margin = max(40, *(width_px(label, _RANGE_TEXT_PX) + 16 for label in labels))
    widest = max(width_px(line, _RANGE_TEXT_PX) for lines in names for line in lines or [""])
    # One range with no name stands beside a text, where a wide picture would be shrunk.
    left, length = (widest + margin + 10, _RANGE_PX) if widest else (margin, _LONE_RANGE_PX)
    bottom, unit = len(rows) * _RANGE_ROW_PX + 6, rows[0][2]

    def x(figure: float) -> float:
        power = max(math.log10(figure), first) if figure > 0 else first
        return left + length * (power - first) / (last - first)

    body, taken = [], []

    def figure_at(words: str, across: float, y: float, anchor: float, **style: bool) -> None:
        width = width_px(words, _RANGE_TEXT_PX, **style)
        taken.append((y, across - anchor * width - 3, across + (1 - anchor) * width + 3))
        body.append(text(words, across, y, _RANGE_TEXT_PX, anchor=anchor, **style))

    body.append(text(title, left + length / 2, bottom + 34, _TEXT_PX, is_soft=True, anchor=0.5))
    for row, (lines, (_, low, value, high)) in enumerate(zip(names, rows, strict=True)):
        y = (row + 0.68) * _RANGE_ROW_PX
        body += [
            text(line, 0, y + 18 * (n - (len(lines) - 1) / 2), _RANGE_TEXT_PX)
            for n, line in enumerate(lines)
        ]
        if high > low:
            body.append(
                f'<path d="M{x(low):.1f} {y:.0f}H{x(high):.1f}" stroke="{BLUE}" stroke-width="14" '
                'stroke-opacity="0.4"/>'
            )
        for end, side in ((low, -1), (high, 1)) if chance(low) != chance(high) else ():
            # A value beyond this end takes its figure's place, which then goes below the bar.
            is_passed = side * (x(value) - x(end)) > 2
            at = (x(end), y + 17) if is_passed else (x(end) + side * 11, y)
            anchor = 0.5 if is_passed else (1 - side) / 2
            figure_at(texts[end].removesuffix(" a year"), *at, anchor)
        body.append(f'<circle cx="{x(value):.1f}" cy="{y:.0f}" r="7" fill="{BLUE}"/>')
        figure_at(texts[value], x(value), y - 21, 0.5, is_bold=True)
    rounds = [10.0**n for n in range(last, first - 1, -math.ceil((last - first) * 60 / length))]
    for mark in rounds:
        label = tick(mark, is_probability=not isinstance(unit, Yearly), among=rounds)
        # A gridline breaks off at each figure in its way.
        place = x(mark)
        gaps = [y + side for y, a, b in sorted(taken) if a < place < b for side in (-10, 10)]
        ends = [4, *gaps, bottom]
        spans = zip(ends[::2], ends[1::2], strict=True)
        line = "".join(f"M{place:.0f} {a:.0f}V{b:.0f}" for a, b in spans if a < b)
        body[:0] = [
            f'<path d="{line}" stroke="{GREY}" stroke-opacity="0.45"/>',
            text(label, place, bottom + 12, _TEXT_PX, is_soft=True, anchor=0.5),
        ]
    return picture(body, left + length + margin, bottom + 48, title)
