"""Uncertainty, outcomes and evidence."""

from riskcore.bowtie import uncertainty as sampling
from riskcore.report import bowtie as report
from riskcore.report import posteriors, spread
from riskcore.report.content import Block, Heading, Point, Section
from riskcore.report.subject import Subject


def uncertainty(subject: Subject) -> Section | None:
    if subject.draws is None:
        return None
    analysis, found = subject.analysis, sampling.summarise(subject.draws)
    blocks: list[Block] = [
        f"{spread.spread_summary(analysis, found)} This is from {len(subject.draws):,} draws of "
        "the events that have a distribution.",
        spread.spread_table(analysis, found),
        spread.histogram({"Draws": subject.draws}),
        Heading("What drives the spread"),
        spread.driver_chart(analysis),
        Heading("Over the mission"),
        spread.time_chart(analysis),
    ]
    return Section("Uncertainty", blocks)


def outcomes(subject: Subject) -> Section | None:
    if not (subject.study.questions or subject.study.outcomes):
        return None
    bowtie = subject.bowtie
    blocks: list[Block] = [
        f"Left out, as unfinished: {problem.message}" for problem in bowtie.left_out[:5]
    ]
    if not bowtie.initiators:
        return Section("Outcomes", blocks)
    spreads = sampling.sample_outcomes(bowtie)
    for top in bowtie.initiators:
        blocks += [report.outcome_summary(bowtie, top), *report.printed_bowtie(bowtie, top)]
    matrices = list(report.risk_matrices(bowtie, spreads).values())
    blocks.append(report.outcome_table(bowtie, spreads))
    if matrices:
        blocks += [
            Heading("Risk matrix"),
            "Dots are means. Bars run from 5% to 95%, and are cut off four decades below the dots.",
            *matrices,
        ]
    blocks.append(report.barrier_table(bowtie))
    assessed = [result for result in bowtie.results() if result.consequence is not None]
    finding = (
        f"The assessed outcomes' expected loss is {report.risk_text(assessed)}."
        if assessed
        else "The outcomes' consequences are not assessed yet."
    )
    details = [report.outcome_summary(bowtie, top) for top in bowtie.initiators[:3]]
    visual = matrices[0] if matrices else report.bowtie_picture(bowtie, bowtie.initiators[0], 0)
    return Section("Outcomes", blocks, [Point("What could follow?", finding, details, visual)])


def evidence(subject: Subject) -> Section | None:
    if not subject.study.evidence:
        return None
    bowtie = subject.bowtie
    chart = [posteriors.cause_chart(bowtie)] if posteriors.likely_causes(bowtie) else []
    return Section(
        "Evidence",
        [posteriors.evidence_summary(bowtie), *chart, posteriors.posterior_table(bowtie)],
    )
