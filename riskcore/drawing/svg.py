"""A fault tree as SVG. The page, the downloads and the reports all use this one picture.

Colours are attributes, for light paper. The classes let the dashboard restyle it for its theme.
"""

from collections.abc import Iterator, Sequence
from html import escape
from itertools import pairwise

from riskcore.content.charts import Picture
from riskcore.content.headings import KIND_NAMES
from riskcore.content.wording import Yearly, chance, shortened
from riskcore.drawing import layout as sizes
from riskcore.drawing import palette
from riskcore.drawing.layout import Caption, Placed, Point, Style, lay_out
from riskcore.drawing.look import PLAIN, Look
from riskcore.drawing.outline import Node
from riskcore.drawing.text import FONT_FAMILY, width_px

INK, SOFT_INK, LINE, PAPER = "#1c2128", "#4d5560", "#6e7681", "#ffffff"
SCREEN: Point = (1020, 600)
_MARGIN_PX, _LEGEND_PITCH_PX = 6.0, 19.0
_OR = "M-10 10Q0 3 10 10C10 -1 6 -7 0 -11C-6 -7 -10 -1 -10 10Z"
# The standard symbols, in a square of SYMBOL_PX around the origin.
_SYMBOLS = {
    "AND": "M-10 10V-1A10 10 0 0 1 10 -1V10Z",
    "OR": _OR,
    "VOTE": _OR,
    "XOR": f"{_OR}M-10 13.5Q0 6.5 10 13.5Q0 6.5 -10 13.5",
    "NOT": "M-9 11L0 -4L9 11ZM0 -4A3.5 3.5 0 1 1 0.01 -4Z",
    "Basic event": "M-9 0A9 9 0 1 0 9 0A9 9 0 1 0 -9 0Z",
    # A ring round a bolt; and the oval that is standard for a condition.
    KIND_NAMES["occurs"]: "M-9 0A9 9 0 1 0 9 0A9 9 0 1 0 -9 0ZM2 -5.5L-3 0.5H3L-2 5.5L3 0.5H-3Z",
    KIND_NAMES["on-demand"]: "M-11 0A11 6.5 0 1 0 11 0A11 6.5 0 1 0 -11 0Z",
    "House event": "M-9 10V-2L0 -10L9 -2V10Z",
    "Continues elsewhere": "M-11 9L0 -11L11 9Z",
}


def draw_tree(root: Node, look: Look, style: Style = "auto", frame: Point = SCREEN) -> Picture:
    layout = lay_out(root, lambda node: _caption(node, look), style, frame)
    legend, legend_width, legend_height = _legend(root, look, max(layout.width, 520))
    width = max(layout.width, legend_width) + 2 * _MARGIN_PX
    height = layout.height + legend_height + 2 * _MARGIN_PX
    on_path = {edge for path in look.paths for edge in pairwise(path)}
    routes = {False: "", True: ""}
    for placed in layout.placed:
        points = "L".join(f"{x:.1f} {y:.1f}" for x, y in placed.route)
        routes[(placed.node.parent, placed.node.event.id) in on_path] += points and f"M{points}"
    body = [
        f'<g transform="translate({(width - layout.width) / 2:.1f} {_MARGIN_PX})">',
        f'<path class="line" d="{routes[False]}" fill="none" stroke="{LINE}"/>',
        f'<path class="critical" d="{routes[True]}" fill="none" stroke="{palette.VERMILION}" '
        'stroke-width="3" stroke-linejoin="round"/>',
        *(_node(placed, look) for placed in layout.placed),
        f'</g><g transform="translate({_MARGIN_PX} {layout.height + _MARGIN_PX:.1f})">{legend}</g>',
    ]
    return picture(body, width, height, f"Fault tree of {root.event.name}")


def picture(body: Sequence[str], width: float, height: float, title: str) -> Picture:
    return Picture(
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
        f'viewBox="0 0 {width:.0f} {height:.0f}" font-family="{FONT_FAMILY}" '
        f'aria-label="{attribute(shortened(title, 200))}">'
        f'<rect class="backdrop" width="100%" height="100%" fill="{PAPER}"/>{"".join(body)}</svg>',
        width,
        height,
    )


def attribute(value: str) -> str:
    return escape("".join(c for c in value if c >= " " and c not in "\ufffe\uffff"))


def text(
    content: str,
    x: float,
    middle_y: float,
    size: float,
    *,
    is_bold: bool = False,
    is_soft: bool = False,
    anchor: float = 0,
) -> str:
    """`x` is at its left edge, or at this share of its length. That is pinned, so no viewer's
    font can overflow a box."""
    if not content:
        return ""
    length = width_px(content, size, is_bold=is_bold)
    return (
        f'<text class="{"soft" if is_soft else "ink"}" x="{x - anchor * length:.1f}" '
        f'y="{middle_y + size * 0.33:.1f}" '
        f'font-size="{size}" font-weight="{600 if is_bold else 400}" '
        f'fill="{SOFT_INK if is_soft else INK}" lengthAdjust="spacingAndGlyphs" '
        f'textLength="{length:.1f}">{escape(content)}</text>'
    )


def _caption(node: Node, look: Look) -> Caption:
    event = node.event
    parts = [shortened(event.id, 12) if event.description and look.has_ids else "", event.gate_text]
    detail = " ".join(filter(None, [*parts, "repeated" if node.is_repeated else ""]))
    if event.applies == "always":
        return Caption(detail, "always")
    if event.id in look.probabilities and event.applies == "yes":
        values = [
            found[event.id] for found in (look.baseline, look.probabilities) if event.id in found
        ]
        value = " → ".join(dict.fromkeys(map(chance, values)))
        if all(isinstance(figure, Yearly) for figure in values):
            value = value.replace(" a year →", " →")
        return Caption(detail, value, event.id in look.badges)
    return Caption(detail, "n/a" if node.is_muted else "?")


def _symbol_name(node: Node) -> str:
    if node.is_folded:
        return "Continues elsewhere"
    event = node.event
    if event.gate or event.applies == "always":
        return event.gate or "House event"
    return KIND_NAMES[event.implied_kind] if event.implied_kind else "Basic event"


def _symbol(name: str, centre: Point, size: float) -> str:
    scale = size / sizes.SYMBOL_PX
    return (
        f'<path class="symbol" transform="translate({centre[0]:.1f} {centre[1]:.1f}) '
        f'scale({scale:.3f})" d="{_SYMBOLS[name]}" fill="{PAPER}" stroke="{INK}" '
        f'stroke-width="{1.2 / scale:.2f}" stroke-linejoin="round"/>'
    )


def _node(placed: Placed, look: Look) -> str:
    node, (centre_x, centre_y) = placed.node, placed.symbol
    event, caption = node.event, _caption(node, look)
    colour, opacity = PLAIN if node.is_muted else look.paints.get(event.id, PLAIN)
    value = {"n/a": "does not apply", "?": "no figure yet"}.get(caption.value, caption.value)
    if event.implied_kind:
        value += f" ({KIND_NAMES[event.implied_kind].lower()})"
    description = attribute(f"{shortened(event.label, 400)}: {value}")
    stem = (
        f'<path class="line" d="M{centre_x:.1f} {placed.y + placed.height:.1f}V{centre_y:.1f}" '
        f'stroke="{LINE}"/>'
    )
    symbol = _symbol(
        _symbol_name(node),
        placed.symbol,
        sizes.ROW_SYMBOL_PX if placed.form == "row" else sizes.SYMBOL_PX,
    )
    if event.gate == "VOTE" and placed.form != "row" and not node.is_folded:
        votes = str(event.votes)
        symbol += text(votes, centre_x - width_px(votes, 11) / 2, centre_y, 11)
    frame = (
        f'<rect class="frame" x="{placed.x:.1f}" y="{placed.y:.1f}" width="{placed.width:.1f}" '
        f'height="{placed.height:.1f}" rx="3" fill="{colour}" fill-opacity="{opacity}" '
        + (
            f'stroke="{LINE}" stroke-dasharray="4 2"/>'
            if node.is_repeated
            else f'stroke="{colour}" stroke-opacity="0.6"/>'
        )
    )
    return (
        f'<g class="node" data-id="{attribute(event.id)}" '
        f'data-parent="{attribute(node.parent or "")}" '
        f'opacity="{0.55 if node.is_muted else 1}"><title>{description}</title>'
        f"{'' if placed.form == 'row' else stem}"
        f'<g class="{"fold" if event.inputs else "leaf"}">{symbol}</g>'
        f'<g class="label">{frame}{"".join(_labels(placed, caption))}</g>'
        f"{_badge(placed, caption, look.badges.get(event.id, ''))}</g>"
    )


def _labels(placed: Placed, caption: Caption) -> Iterator[str]:
    is_bold, padding = bool(placed.node.event.gate), sizes.PADDING_PX
    left, y = placed.x + padding, placed.y + placed.height / 2
    value_x = placed.x + placed.width - padding - width_px(caption.value, sizes.NAME_PX)
    if placed.form == "box":
        for number, line in enumerate(placed.lines):
            x = placed.x + (placed.width - width_px(line, sizes.NAME_PX, is_bold=is_bold)) / 2
            yield text(
                line,
                x,
                placed.y + padding + (number + 0.45) * sizes.LINE_PX,
                sizes.NAME_PX,
                is_bold=is_bold,
            )
        y = placed.y + placed.height - padding - sizes.LINE_PX * 0.4
    else:
        yield text(placed.lines[0], left, y, sizes.NAME_PX, is_bold=is_bold)
        left += width_px(placed.lines[0], sizes.NAME_PX, is_bold=is_bold) + padding
    size = min(sizes.DETAIL_PX, (value_x - left - 2) / (width_px(caption.detail, 1) or 1))
    yield text(caption.detail, left, y + 0.8, round(size, 1), is_soft=True)
    yield text(caption.value, value_x, y, sizes.NAME_PX)


def _badge(placed: Placed, caption: Caption, mark: str) -> str:
    if not mark:
        return ""
    if placed.form == "row":
        x = placed.x + placed.width - width_px(caption.value, sizes.NAME_PX) - 20
        y = placed.symbol[1]
    else:
        x, y = placed.symbol[0] + 24, placed.symbol[1]
    return (
        f'<circle cx="{x:.1f}" cy="{y:.1f}" r="8.5" fill="{palette.VERMILION}"/>'
        f'<text x="{x:.1f}" y="{y + 4:.1f}" font-size="12" font-weight="600" fill="{PAPER}" '
        f'text-anchor="middle">{escape(mark)}</text>'
    )


def _legend(root: Node, look: Look, room: float) -> tuple[str, float, float]:
    present = {_symbol_name(node) for node in root.walk()}
    meanings = {
        "AND": "AND: all",
        "OR": "OR: any",
        "VOTE": "Vote: at least k of n",
        "XOR": "XOR: just one",
    }
    entries = [(meanings.get(n, n), _symbol(n, (7, 0), 14)) for n in _SYMBOLS if n in present]
    entries += [
        (
            shortened(name, 36),
            f'<rect y="-6" width="14" height="12" rx="2" fill="{colour}" '
            f'fill-opacity="{opacity}" stroke="{colour}" stroke-opacity="0.6"/>',
        )
        for name, (colour, opacity) in look.legend
    ]
    if any(node.event.applies == "no" for node in root.walk()):
        entries.append(("does not apply", text("n/a", 0, 0, 11)))
    parts, x, y, widest = [], 0.0, _LEGEND_PITCH_PX - 5, 0.0
    for name, key in entries:
        width = 18 + width_px(name, 12)
        if x and x + width > room:
            x, y = 0, y + _LEGEND_PITCH_PX
        parts.append(
            f'<g transform="translate({x:.1f} '
            f'{y:.1f})">{key}{text(name, 18, 0, 12, is_soft=True)}</g>'
        )
        widest = max(widest, x + width)
        x += width + 13
    return "".join(parts), widest, y + 6
