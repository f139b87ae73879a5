"""Placing a tree's nodes, in pixels.

The classic layout gives every event a box with its symbol below. Sixty such boxes cannot be read
on one screen, so the compact layout spreads only the upper gates and lists the rest as indented
rows, choosing whichever gates to spread make the picture fit its frame best.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from riskcore.drawing.outline import Node
from riskcore.drawing.text import width_px, wrap

Style = Literal["auto", "compact", "classic"]
Point = tuple[float, float]
NAME_PX, DETAIL_PX, LINE_PX, BADGE_PX = 13.0, 10.5, 14.5, 32.0
ROW_PX, ROW_PITCH_PX, ROW_SYMBOL_PX, SYMBOL_PX, PADDING_PX = 18.0, 20.0, 15.0, 24.0, 5.0
_INDENT, _GAP, _DROP, _BOX_WIDTH, _LONGEST_NAME, _ROWS_IN_COLUMN = 14.0, 10.0, 7.0, 140.0, 330.0, 24
# Below this scale the classic layout's text is too small to read. It must also stay
# readable when the editing panel takes three tenths of the width.
_READABLE = 0.8
_SMALLEST_DETAIL_PX = 9.0


@dataclass(frozen=True)
class Caption:
    detail: str  # the id, and what kind of node it is
    value: str  # the probability or the frequency
    has_badge: bool = False


@dataclass
class Placed:
    node: Node
    form: Literal["row", "bar", "box"]
    x: float
    y: float
    width: float
    height: float
    lines: list[str]
    symbol: Point  # its centre
    # The connector from the parent's symbol.
    route: Sequence[Point] = ()


@dataclass
class Layout:
    width: float
    height: float
    placed: list[Placed] = field(default_factory=list)

    def scale_in(self, frame: Point) -> float:
        return min(frame[0] / self.width, frame[1] / self.height)


def lay_out(root: Node, caption: Callable[[Node], Caption], style: Style, frame: Point) -> Layout:
    if style != "compact":
        classic = _classic(root, caption)
        if style == "classic" or classic.scale_in((frame[0] * 0.7, frame[1])) >= _READABLE:
            return classic
    return _Compact(root, caption).fitted(frame)


def _fan(start: Point, end: Point) -> list[Point]:
    bus = start[1] + SYMBOL_PX / 2 + _DROP
    return [(start[0], start[1] + SYMBOL_PX / 2 - 5), (start[0], bus), (end[0], bus), end]


def _classic(root: Node, caption: Callable[[Node], Caption]) -> Layout:
    # The detail shrinks to leave room for a long figure, but only so far.
    box_width = max(
        _BOX_WIDTH,
        *(
            width_px(text.detail, _SMALLEST_DETAIL_PX)
            + width_px(text.value, NAME_PX)
            + 3 * PADDING_PX
            for text in map(caption, root.walk())
        ),
    )
    lines = {
        node: wrap(
            node.event.name, box_width - 2 * PADDING_PX, NAME_PX, 4, is_bold=bool(node.event.gate)
        )
        for node in root.walk()
    }
    box_height = (max(map(len, lines.values())) + 1) * LINE_PX + 2 * PADDING_PX
    pitch = box_height + SYMBOL_PX + 2 * _DROP + 10
    layout = Layout(0, 0)

    def place(node: Node, y: float) -> Placed:
        children = [place(child, y + pitch) for child in node.children]
        if children:
            x = (children[0].x + children[-1].x) / 2
        else:
            x, layout.width = layout.width, layout.width + box_width + _GAP
        symbol = (x + box_width / 2, y + box_height + 4 + SYMBOL_PX / 2)
        for child in children:
            child.route = _fan(symbol, (child.symbol[0], child.y))
        layout.height = max(layout.height, symbol[1] + SYMBOL_PX / 2)
        layout.placed.append(Placed(node, "box", x, y, box_width, box_height, lines[node], symbol))
        return layout.placed[-1]

    place(root, 0)
    layout.width -= _GAP
    return layout


class _Compact:
    _BAR_PX = 22.0
    _LEVEL_PX = _BAR_PX + 3 + SYMBOL_PX + 2 * _DROP

    def __init__(self, root: Node, caption: Callable[[Node], Caption]) -> None:
        self.root = root
        self.spread = {root}
        # Unspread branches share a column up to this height.
        self.stack_px = 0.0
        self.names: dict[Node, str] = {}
        self.label_width: dict[Node, float] = {}
        self.list_size: dict[Node, Point] = {}
        for node in reversed(list(root.walk())):
            is_bold, text = bool(node.event.gate), caption(node)
            name = self.names[node] = wrap(
                node.event.name, _LONGEST_NAME, NAME_PX, 1, is_bold=is_bold
            )[0]
            self.label_width[node] = (
                width_px(name, NAME_PX, is_bold=is_bold)
                + width_px(text.detail, DETAIL_PX)
                + width_px(text.value, NAME_PX)
                + 4 * PADDING_PX
                + BADGE_PX * text.has_badge
            )
            width, height = self._stack_size(node.children)
            own_width = ROW_SYMBOL_PX + 3 + self.label_width[node]
            self.list_size[node] = (max(own_width, width), ROW_PITCH_PX + height)

    def fitted(self, frame: Point) -> Layout:
        """Spread the tallest list, again and again, and keep the arrangement that fitted best."""
        best, best_scale = set(self.spread), 0.0
        while True:
            width, height = self._size([self.root])
            if (scale := Layout(width, height).scale_in(frame)) > best_scale * 1.02:
                best, best_scale = set(self.spread), scale
            heads = (c for n in self.root.walk() if n in self.spread for c in n.children)
            lists = [head for head in heads if head.children and head not in self.spread]
            if not lists or frame[0] / width < best_scale:
                break
            self.spread.add(max(lists, key=lambda node: self.list_size[node][1]))
        self.spread = best
        if best_scale < _READABLE:
            self._stack_branches(frame)
        layout = Layout(*self._size([self.root]))
        self._place_spread(self.root, 0, 0, layout)
        return layout

    def _stack_branches(self, frame: Point) -> None:
        """Many short branches are too wide side by side. Stack them, if that makes them legible."""
        scales = {}
        for rows in range(4, int(frame[1] / ROW_PITCH_PX)):
            self.stack_px = rows * ROW_PITCH_PX
            scales[self.stack_px] = min(Layout(*self._size([self.root])).scale_in(frame), 1)
        best = max(scales, key=scales.__getitem__, default=0.0)
        self.stack_px = best if scales.get(best, 0) >= _READABLE else 0.0

    def _has_room(self, column: Sequence[Node], branch: Node) -> bool:
        return (
            bool(self.stack_px and column[0].children)
            and self.spread.isdisjoint((column[0], branch))
            and self._stack_size([*column, branch])[1] <= self.stack_px
        )

    def _columns(self, gate: Node) -> list[list[Node]]:
        """A column for each branch or stack of them; the leaves share columns."""
        columns: list[list[Node]] = []
        leaves: list[Node] = []
        for child in gate.children:
            if child.children:
                if columns and self._has_room(columns[-1], child):
                    columns[-1].append(child)
                else:
                    columns.append([child])
                continue
            if len(leaves) in (0, _ROWS_IN_COLUMN):
                leaves = []
                columns.append(leaves)
            leaves.append(child)
        return columns

    def _stack_size(self, nodes: Sequence[Node]) -> Point:
        sizes = [self.list_size[node] for node in nodes]
        return _INDENT + max((w for w, _ in sizes), default=0), sum(h for _, h in sizes)

    def _size(self, column: Sequence[Node]) -> Point:
        head = column[0]
        if head not in self.spread:
            is_alone = head.children and len(column) == 1
            return self.list_size[head] if is_alone else self._stack_size(column)
        sizes = [self._size(below) for below in self._columns(head)]
        width = sum(w + _GAP for w, _ in sizes) - _GAP
        return max(width, self.label_width[head]), self._LEVEL_PX + max(
            (h for _, h in sizes), default=0
        )

    def _place_spread(self, gate: Node, x: float, y: float, layout: Layout) -> Placed:
        span, width = self._size([gate])[0], self.label_width[gate]
        symbol = (x + span / 2, y + self._BAR_PX + 3 + SYMBOL_PX / 2)
        bar = Placed(
            gate, "bar", symbol[0] - width / 2, y, width, self._BAR_PX, [self.names[gate]], symbol
        )
        layout.placed.append(bar)
        columns = [(column, self._size(column)[0]) for column in self._columns(gate)]
        x += (span - sum(width + _GAP for _, width in columns) + _GAP) / 2
        y += self._LEVEL_PX
        for column, width in columns:
            if column[0] in self.spread:
                child = self._place_spread(column[0], x, y, layout)
                child.route = _fan(symbol, (child.symbol[0], y))
            elif column[0].children and len(column) == 1:
                child = self._place_list(column[0], x, y, x + width, layout)
                child.route = _fan(symbol, child.symbol)
            else:
                self._place_rows(
                    column, _fan(symbol, (x + ROW_SYMBOL_PX / 2, y)), x, y, x + width, layout
                )
            x += width + _GAP
        return bar

    def _place_list(self, node: Node, x: float, y: float, right: float, layout: Layout) -> Placed:
        symbol, left = (x + ROW_SYMBOL_PX / 2, y + ROW_PX / 2), x + ROW_SYMBOL_PX + 3
        row = Placed(node, "row", left, y, right - left, ROW_PX, [self.names[node]], symbol)
        layout.placed.append(row)
        self._place_rows(node.children, [symbol], x, y + ROW_PITCH_PX, right, layout)
        return row

    def _place_rows(
        self,
        nodes: Sequence[Node],
        lead: list[Point],
        x: float,
        y: float,
        right: float,
        layout: Layout,
    ) -> None:
        for node in nodes:
            row = self._place_list(node, x + _INDENT, y, right, layout)
            row.route = [*lead, (lead[-1][0], row.symbol[1]), row.symbol]
            y += self.list_size[node][1]
