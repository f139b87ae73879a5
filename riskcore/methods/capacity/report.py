"""What capacity adds to a report and to the command line.

Its model needs SciPy, which is slow to import, so only a study with facilities loads it.
"""

from collections.abc import Iterator
from typing import Any

from riskcore.analysis.result import Analysis
from riskcore.content.blocks import Block, Heading, Point, Section
from riskcore.study.errors import StudyError
from riskcore.study.model import Study


def sections(study: Study, analysis: Analysis | None) -> Iterator[Section]:
    if not study.facilities:
        return
    from riskcore.methods.capacity import remedies, views
    from riskcore.methods.capacity.cascades import cascades
    from riskcore.methods.capacity.model import Capacity
    from riskcore.methods.capacity.stages import stage_picture

    found = Capacity(study)
    latest, policies = found.past[-1], remedies.policies(found)
    stages = stage_picture(found, found.operated[latest])
    blocks: list[Block] = [
        f"{views.finding(found)} {views.cause(found)} Demand and capacity are taken as normal, "
        "and one overloaded facility fails the system. The index β is the number of standard "
        "deviations of margin.",
        views.trend_chart(found),
        views.period_table(found),
        Heading(f"The stages in {latest}"),
        stages,
        views.part_table(
            found, [latest, *(period for period in found.operated if period != latest)]
        ),
        remedies.reallocation_summary(found, latest),
        remedies.move_table(found, latest),
        Heading("Policies"),
        views.index_chart(found, policies),
        remedies.policy_table(found, policies),
    ]
    slides = [
        Point(
            "Is there enough capacity?",
            views.finding(found),
            [views.cause(found)],
            views.trend_chart(found),
        ),
        Point(
            "Would moving demand help?",
            remedies.reallocation_summary(found, latest),
            [f"The picture shows {latest} as operated."],
            stages,
        ),
        Point(
            "What would help?",
            remedies.policy_summary(found, policies),
            ["Each policy is taken to apply in every period."],
            views.index_chart(found, policies),
        ),
    ]
    try:
        finding, pictures, tables = cascades(found, found.operated[latest])
        blocks += [Heading(f"Failure sequences in {latest}"), finding, *pictures, *tables]
        slides.append(
            Point(
                "How would it fail?",
                finding,
                ["A failed facility's demand goes to the others in its stage."],
                pictures[0],
            )
        )
    except StudyError as error:
        blocks.append(str(error))
    yield Section("Capacity", blocks, slides)


def keys(study: Study, _analysis: Analysis | None) -> dict[str, Any]:
    if not study.facilities:
        return {}
    from riskcore.analysis.sources.reliability import whole
    from riskcore.methods.capacity.model import Capacity

    found = Capacity(study)
    return {
        "capacity": {
            period: {
                "beta": whole(stages).beta,
                "optimised_beta": found.best_beta(period),
                "missing_capacity": sum(stage.shortfall for stage in stages),
            }
            for period, stages in found.operated.items()
        }
    }


def summary(study: Study, _analysis: Analysis | None) -> Iterator[str]:
    if any(facility.demand for facility in study.facilities):
        from riskcore.methods.capacity import model, views

        found = model.Capacity(study)
        yield f"{views.finding(found)} {views.cause(found)}"
