"""What changed since an earlier version: in the briefing, in a report and on the command line."""

from dataclasses import replace
from typing import Any

from riskcore.analysis.comparison import Comparison, Side
from riskcore.analysis.ranges import result_range
from riskcore.analysis.verdict import verdict
from riskcore.analysis.views import comparison as views
from riskcore.analysis.views import sentences, units
from riskcore.content.blocks import Block, Point, Section
from riskcore.content.wording import shortened
from riskcore.report.subject import Subject

_BARS, _ITEMS = 6, 3


def _names(subject: Subject) -> views.Names:
    return subject.earlier[0] if subject.earlier else "", "now"


def since(subject: Subject) -> Point | None:
    if (found := subject.comparison) is None:
        return None
    names, before = _names(subject), found.before.analysis
    details = views.cautions(found, names)
    if before and (judged := verdict(before)) and judged.band:
        details.append(f"By the limits of that time, the earlier estimate was {judged.band}.")
    if before and (ends := views.range_text(found, before)):
        details.append(f"The earlier range was {ends}.")
    details.append(f"{views.tally(found)} {views.order_note(found, is_brief=True)}".strip())
    chart = views.waterfall(found, names, _BARS)
    point = Point(
        "What has changed?", views.headline(found, names), list(filter(None, details)), chart
    )
    # Some summaries have no room for the waterfall, so the list stands by itself. The way of
    # estimating has been told, and must not crowd out what else changed.
    steps = views.like_for_like_steps(found) or views.moving(found)
    leading = views.largest(steps, _ITEMS) or found.steps[:_ITEMS]
    if len(leading) < len(found.steps):
        which = "largest" if leading[0].effect else "first"
        which = f"{which} {'is' if len(leading) == 1 else 'are'}:"
        is_rest = len(steps) < len(views.moving(found))
        details.append(
            f"Apart from the way of estimating, the {which}" if is_rest else f"The {which}"
        )
    items = [
        shortened(step.change.what, 140)
        + f" ({views.effect_text(found, step.effect)})" * bool(step.effect)
        for step in leading
    ]
    is_drawn = chart and {step.change.what for step in leading} <= {bar.label for bar in chart.bars}
    return replace(point, details=details, items=items, on_slide=point if is_drawn else None)


def changes(subject: Subject) -> Section | None:
    if (found := subject.comparison) is None:
        return None
    names = _names(subject)
    blocks: list[Block | None] = [
        f"{views.headline(found, names)} {views.tally(found)}",
        *views.cautions(found, names),
        views.result_table(found, names),
        views.waterfall(found, names),
        views.order_note(found),
        *views.change_tables(found),
        views.detail_table(found),
    ]
    return Section(f"Changes since {names[0]}", list(filter(None, blocks)))


def as_text(found: Comparison, names: views.Names) -> str:
    """A list rather than a table, so that no change is cut short."""
    results = views.result_table(found, names, has_ranges=not found.is_large).as_text()
    lines = [views.headline(found, names), *views.cautions(found, names), ""]
    for name, _, result, *ends in results:
        lines.append(f"{name}: {result}" + "".join(f". Range: {text}" for text in ends if text))
    lines += ["", views.tally(found)]
    steps = sorted(found.steps, key=lambda step: not step.effect)
    effects = [views.effect_text(found, step.effect) for step in steps]
    width = max(map(len, effects), default=0)
    for effect, step in zip(effects, steps, strict=True):
        lines.append(f"{effect:>{width}}  {shortened(step.change.what, 400)}")
        lines += [f"{'':>{width}}    {line}" for line in views.detail_lines(step)]
    return "\n".join([*lines, "", views.order_note(found)]).strip()


def as_data(found: Comparison, names: views.Names) -> dict[str, Any]:
    def about(side: Side) -> dict[str, Any] | None:
        if (analysis := side.analysis) is None:
            return None
        own = None if found.is_large else result_range(analysis)
        span = "a year" if analysis.has_frequency else sentences.span(analysis).strip()
        return {
            "top": analysis.top.id,
            "value": analysis.figure,
            "quantity": units.noun(analysis.figure),
            "unit": span,
            "range": own and [own.p5, own.p95],
        }

    old, new = about(found.before), about(found.after)
    shared = new if new and views.is_like_for_like(found) else {}
    return {
        "before": found.start if found.has_effects else old and old["value"],
        "after": new and new["value"],
        "quantity": new["quantity"] if new and found.has_effects else None,
        "unit": shared.get("unit"),
        "changes": [
            {
                "what": step.change.what,
                "effect": step.effect,
                "kind": step.change.kind,
                "details": list(step.change.details),
            }
            for step in found.steps
        ],
        "old": old,
        "new": new,
        "warnings": views.cautions(found, names),
    }
