"""The pool fire, human factors and capacity. None of them needs a fault tree."""

from riskcore import hfacs
from riskcore.fire.harm import scene_of
from riskcore.report import fire as fires
from riskcore.report import human_factors as factors
from riskcore.report.content import Block, Bullets, Heading, Point, Section
from riskcore.report.subject import Subject
from riskcore.study.errors import StudyError


def fire(subject: Subject) -> Section | None:
    study = subject.study
    if study.fire is None:
        return None
    scene = scene_of(study.fire, study.gauges)
    finding, _, rest = fires.summary(scene).partition(". ")
    slides = [
        Point(
            "How bad is the fire?",
            f"{finding}.",
            [rest, *fires.cautions(scene)],
            fires.plan(scene, study.tanks),
        )
    ]
    blocks: list[Block] = [
        fires.summary(scene),
        Bullets(fires.cautions(scene)),
        fires.plan(scene, study.tanks),
        fires.flame_table(scene),
    ]
    blocks += [
        fires.flux_chart(scene, study.gauges),
        fires.harm_chart(scene),
        fires.profile_table(scene),
        fires.tank_table(scene, study.tanks),
    ]
    if study.outcomes and (likelihoods := fires.fire_likelihoods(subject.bowtie)):
        first, *others = fires.risk_summary(scene, subject.bowtie, likelihoods)
        blocks += [
            Heading("Risk from the fire"),
            " ".join([first, *others]),
            fires.risk_chart(scene, likelihoods),
        ]
        slides.append(
            Point("Is the risk acceptable?", first, others, fires.risk_chart(scene, likelihoods))
        )
    return Section("The pool fire", blocks, slides)


def human_factors(subject: Subject) -> Section | None:
    study = subject.study
    if not (tally := hfacs.tally(study)).total:
        return None
    chart = factors.ranked(tally, "Levels")
    blocks: list[Block] = [
        f"{factors.finding(tally)} {factors.details(tally)}",
        chart,
        factors.level_table(tally),
        factors.factor_table(tally),
        factors.pair_table(tally),
    ]
    details = [factors.details(tally)]
    if rows := hfacs.against_panel(study):
        details.append(factors.panel_summary(study, rows))
        blocks += [details[-1], factors.panel_table(study, rows)]
    if study.events:
        blocks.append(factors.importance_table(subject.analysis))
    return Section(
        "Human factors",
        blocks,
        [Point("What do past accidents show?", factors.finding(tally), details, chart)],
    )


def capacity(subject: Subject) -> Section | None:
    if not subject.study.facilities:
        return None
    # These need SciPy, which is slow to import.
    from riskcore.report.capacity import remedies
    from riskcore.report.capacity.cascades import cascades
    from riskcore.report.capacity.reliability import Capacity
    from riskcore.report.capacity.stages import stage_picture

    found = Capacity(subject.study)
    latest, policies = found.past[-1], remedies.policies(found)
    stages = stage_picture(found, found.operated[latest])
    blocks: list[Block] = [
        f"{found.finding()} {found.cause()} Demand and capacity are taken as normal, and one "
        "overloaded facility fails the system. "
        "The index β is the number of standard deviations of margin.",
        found.trend_chart(),
        found.period_table(),
        Heading(f"The stages in {latest}"),
        stages,
        found.part_table([latest, *(period for period in found.operated if period != latest)]),
        remedies.reallocation_summary(found, latest),
        remedies.move_table(found, latest),
        Heading("Policies"),
        found.index_chart(policies),
        remedies.policy_table(found, policies),
    ]
    slides = [
        Point("Is there enough capacity?", found.finding(), [found.cause()], found.trend_chart()),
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
            found.index_chart(policies),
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
    return Section("Capacity", blocks, slides)
