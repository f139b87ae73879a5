"""Trees drawn sideways: a bow-tie's causes to the left, and its outcomes to the right."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from riskcore.content.charts import Picture
from riskcore.drawing.look import PLAIN, Paint
from riskcore.drawing.svg import LINE, picture, text
from riskcore.drawing.text import width_px, wrap

_TEXT_PX, _LINE_PX, _WIDEST_PX, _GAP_PX, _PADDING_PX = 13, 14.5, 170, 22, 5


@dataclass
class Branch:
    name: str
    value: str = ""
    children: list["Branch"] = field(default_factory=list)
    paint: Paint = PLAIN
    # Leaves that are ends line up in the outermost column.
    is_end: bool = False

    @property
    def lines(self) -> list[str]:
        return wrap(self.name, _WIDEST_PX, _TEXT_PX, 3)

    @property
    def size(self) -> tuple[float, float]:
        """The value goes after a one-line name if there is room, and otherwise below."""
        widest, value = (
            max(width_px(line, _TEXT_PX) for line in self.lines),
            width_px(self.value, _TEXT_PX, is_bold=True),
        )
        if (len(self.lines) == 1 and widest + value < _WIDEST_PX) or not self.value:
            return widest + value + 3 * _PADDING_PX, len(self.lines) * _LINE_PX + _PADDING_PX
        return max(widest, value) + 2 * _PADDING_PX, (len(self.lines) + 1) * _LINE_PX + _PADDING_PX


@dataclass
class _Box:
    branch: Branch
    column: int
    y: float  # its middle
    children: list["_Box"]

    def walk(self) -> Iterator["_Box"]:
        yield self
        for child in self.children:
            yield from child.walk()


def _side(branches: list[Branch], column: int, top: float) -> tuple[list[_Box], float]:
    boxes = []
    for branch in branches:
        children, bottom = _side(branch.children, column + 1, top)
        spare = max(top + branch.size[1] + 4 - bottom, 0)
        for box in (box for child in children for box in child.walk()):
            box.y += spare / 2
        boxes.append(_Box(branch, column, (top + bottom + spare) / 2, children))
        top = bottom + spare
    return boxes, top


def draw_branches(knot: Branch, causes: list[Branch]) -> Picture:
    """`knot` and its children go to the right; `causes` fan out to its left."""
    sides = [
        _side([Branch(knot.name, knot.value, branches, knot.paint)], 0, 0)
        for branches in (causes, knot.children)
    ]
    height = max(bottom for _, bottom in sides) + 8
    widths: dict[int, float] = {}
    for sign, ((root,), _) in zip((-1, 1), sides, strict=True):
        shift, last = height / 2 - root.y, max(box.column for box in root.walk())
        for box in root.walk():
            box.y, box.column = box.y + shift, sign * (last if box.branch.is_end else box.column)
            widths[box.column] = max(widths.get(box.column, 0), box.branch.size[0])
    lefts, x = {}, 4.0
    for column in sorted(widths):
        lefts[column], x = x, x + widths[column] + _GAP_PX
    boxes = [*list(sides[0][0][0].walk())[1:], *sides[1][0][0].walk()]
    route = ""
    for box in [sides[0][0][0], *boxes]:
        for child in box.children:
            start, step = (
                (lefts[box.column], -1)
                if child.column < 0
                else (lefts[box.column] + widths[box.column], 1)
            )
            end = lefts[child.column] + (widths[child.column] if step < 0 else 0)
            route += f"M{start:.1f} {box.y:.1f}h{step * _GAP_PX / 2}V{child.y:.1f}H{end:.1f}"
    body = [
        f'<path class="line" d="{route}" fill="none" stroke="{LINE}"/>',
        *(_box(b, lefts[b.column], widths[b.column]) for b in boxes),
    ]
    return picture(body, x - _GAP_PX + 4, height, knot.name)


def _box(box: _Box, left: float, width: float) -> str:
    branch, height = box.branch, box.branch.size[1]
    (colour, opacity), top = branch.paint, box.y - height / 2
    first = top + (_PADDING_PX + _LINE_PX) / 2
    right, last = left + width - _PADDING_PX, top + height - (_PADDING_PX + _LINE_PX) / 2
    return (
        f'<rect class="frame" x="{left:.1f}" y="{top:.1f}" width="{width:.1f}" '
        f'height="{height:.1f}" rx="3" fill="{colour}" fill-opacity="{opacity}" stroke="{colour}" '
        'stroke-opacity="0.6"/>'
        + "".join(
            text(line, left + _PADDING_PX, first + n * _LINE_PX, _TEXT_PX)
            for n, line in enumerate(branch.lines)
        )
        + text(branch.value, right, last, _TEXT_PX, is_bold=True, anchor=1)
    )
