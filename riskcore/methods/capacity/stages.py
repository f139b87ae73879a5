"""A picture of the stages, with each facility's chance of overload."""

from collections.abc import Sequence

import numpy as np

from riskcore.analysis.sources import reliability
from riskcore.analysis.sources.reliability import Stage
from riskcore.content.charts import Picture
from riskcore.content.wording import chance, shortened
from riskcore.drawing import palette
from riskcore.drawing.svg import picture, text
from riskcore.drawing.text import wrap
from riskcore.methods.capacity.model import Capacity

_BOXES_IN_COLUMN = 10


def stage_picture(capacity: Capacity, stages: Sequence[Stage]) -> Picture:
    body, x, tallest = [], 4.0, 0
    for number, stage in enumerate(stages):
        body.append(
            text(
                f"{'→ ' * bool(number)}{shortened(stage.name, 26) or 'Facilities'}: "
                f"{chance(stage.reliability.probability)}",
                x,
                12,
                13,
                is_bold=True,
            )
        )
        for place, (key, beta) in enumerate(zip(stage.ids, stage.betas(), strict=True)):
            column, row = divmod(place, _BOXES_IN_COLUMN)
            left, top, risk = (
                x + 250 * column,
                26 + 28 * row,
                reliability.series(np.array([beta])).probability,
            )
            colour = (
                palette.GREEN
                if risk <= capacity.target
                else palette.ORANGE
                if risk <= 0.5
                else palette.VERMILION
            )
            body.append(
                f'<rect x="{left}" y="{top}" width="242" height="24" rx="3" fill="{colour}" '
                f'fill-opacity="0.35" stroke="{colour}"/>'
            )
            body += [
                text(wrap(capacity.names[key], 160, 13, 1)[0], left + 6, top + 12, 13),
                text(
                    chance(risk) if risk >= 1e-9 else "under 10⁻⁹",
                    left + 170,
                    top + 12,
                    13,
                    is_bold=True,
                ),
            ]
            tallest = max(tallest, top + 28)
        x += 250 * -(-len(stage.ids) // _BOXES_IN_COLUMN) + 16
    body.append(
        text(
            "Chance of overload. Green meets the target; red is likelier than not.",
            4,
            tallest + 10,
            12,
            is_soft=True,
        )
    )
    return picture(body, max(x - 20, 360), tallest + 22, "The stages")
