"""Charts as SVG, by matplotlib. Their text stays text, so that typst can shape any script."""

import io
import threading
import warnings
from functools import cache
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.axis import Axis as Ruler
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from riskcore.content.charts import Axis, Bars, Curves, Picture
from riskcore.content.wording import shortened, tick
from riskcore.drawing.svg import INK, LINE
from riskcore.drawing.text import FONT_FOLDER, width_px, wrap

_WIDTH_PX, _TEXT_PX, _BAR_PITCH_PX, _LABEL_ROOM_PX = 700, 13, 21, 320
# Matplotlib's settings are global, and the dashboard writes reports in threads.
_lock = threading.Lock()
_STYLE: Any = {
    "font.family": "Source Sans Pro",
    "font.size": _TEXT_PX,
    "svg.fonttype": "none",
    "text.parse_math": False,
    "text.color": INK,
    "axes.edgecolor": LINE,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#e3e6ea",
    "legend.frameon": False,
}


@cache
def _register_font() -> None:
    fontManager.addfont(FONT_FOLDER / "SourceSansPro-Regular.ttf")


def still(chart: Bars | Curves) -> Picture:
    with _lock, matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        _register_font()
        height = 75 + _BAR_PITCH_PX * len(chart.bars) if isinstance(chart, Bars) else 310
        figure = Figure(figsize=(_WIDTH_PX / 72, height / 72), dpi=72)
        if isinstance(chart, Bars):
            _bars(figure, chart, height)
        else:
            figure.set_layout_engine("constrained")
            _curves(figure.add_subplot(), chart)
        figure.savefig(buffer := io.StringIO(), format="svg")
    svg = buffer.getvalue()
    return Picture(svg[svg.index("<svg") :], _WIDTH_PX, height)


def _rule(ruler: Ruler, axis: Axis) -> None:
    ruler.set_label_text(shortened(axis.title, 80))
    ruler.set_major_formatter(
        FuncFormatter(lambda value, _: tick(value, is_probability=axis.kind == "probability"))
    )
    if axis.kind == "year":
        ruler.set_major_locator(MaxNLocator(integer=True))
        ruler.set_major_formatter("{x:.0f}")
    ruler.set_minor_formatter(NullFormatter())
    ruler.grid(True)


def _bars(figure: Figure, chart: Bars, height: int) -> None:
    labels = [wrap(bar.label, _LABEL_ROOM_PX, _TEXT_PX, 1)[0] for bar in chart.bars]
    # Measured by us, because matplotlib does not know the fonts that typst will fall back on.
    left = (max(width_px(label, _TEXT_PX) for label in labels) + 16) / _WIDTH_PX
    axes = figure.add_axes((left, 44 / height, 0.97 - left, 1 - 70 / height))
    rows = range(len(labels))
    drawn = axes.barh(
        rows, [bar.value for bar in chart.bars], 0.7, color=[bar.colour for bar in chart.bars]
    )
    axes.bar_label(drawn, [bar.text for bar in chart.bars], padding=4)
    axes.set_yticks(rows, labels)
    axes.tick_params(axis="y", length=0)
    axes.margins(x=max(0.16, 0.022 * max(len(bar.text) for bar in chart.bars)))
    axes.set_ylim(len(labels) - 0.5, -0.5)
    axes.locator_params(axis="x", nbins=5)
    _rule(axes.xaxis, chart.axis)
    if groups := {shortened(bar.group, 22): bar.colour for bar in chart.bars if bar.group}:
        keys = [Patch(color=colour) for colour in groups.values()]
        figure.legend(
            keys[:6],
            list(groups)[:6],
            loc="upper right",
            ncols=6,
            borderaxespad=0,
            handlelength=0.9,
            columnspacing=1,
        )


def _curves(axes: Axes, chart: Curves) -> None:
    keys = {}
    for series in chart.series:
        (drawn,) = axes.plot(
            series.x,
            series.y,
            color=series.colour,
            linestyle={"dashed": "--", "points": "none"}.get(series.style, "-"),
            marker="o" if series.style == "points" else "",
            drawstyle="steps-post" if series.style == "steps" else "default",
            linewidth=1.2 if series.style == "dashed" else 2,
        )
        if series.is_listed:
            keys[drawn] = shortened(series.name, 44)
    axes.set_xscale("log" if chart.x.is_logarithmic else "linear")
    axes.set_yscale("log" if chart.y.is_logarithmic else "linear")
    if not chart.y.is_logarithmic and min(min(s.y, default=0) for s in chart.series) >= 0:
        axes.set_ylim(bottom=0)
    _rule(axes.xaxis, chart.x)
    _rule(axes.yaxis, chart.y)
    axes.legend(
        list(keys)[:12],
        list(keys.values())[:12],
        loc="upper left",
        bbox_to_anchor=(1, 1),
        fontsize=_TEXT_PX - 1,
    )
