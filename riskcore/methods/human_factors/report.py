"""What human factors add to a report and to the command line."""

from collections.abc import Iterator
from typing import Any

from riskcore.analysis.result import Analysis
from riskcore.content.blocks import Block, Point, Section
from riskcore.methods.human_factors import model, views
from riskcore.study.model import Study


def sections(study: Study, analysis: Analysis | None) -> Iterator[Section]:
    if not (tally := model.tally(study)).total:
        return
    chart = views.ranked(tally, "Levels")
    blocks: list[Block] = [
        f"{views.finding(tally)} {views.details(tally)}",
        chart,
        views.level_table(tally),
        views.factor_table(tally),
        views.pair_table(tally),
    ]
    details = [views.details(tally)]
    if rows := model.against_panel(study):
        details.append(views.panel_summary(study, rows))
        blocks += [details[-1], views.panel_table(study, rows)]
    if analysis:
        blocks.append(views.importance_table(analysis))
    yield Section(
        "Human factors",
        blocks,
        [Point("What do past accidents show?", views.finding(tally), details, chart)],
    )


def keys(study: Study, _analysis: Analysis | None) -> dict[str, Any]:
    if not study.factors:
        return {}
    tally = model.tally(study)
    levels = {
        name: {"count": count, "share": tally.share(count)}
        for name, count in tally.levels.items()
        if count or study.taxonomy
    }
    return {"hfacs": {"levels": levels}}


def summary(study: Study, _analysis: Analysis | None) -> Iterator[str]:
    if study.factors:
        yield views.finding(model.tally(study))
