"""What the result rests on: the method, the panel, the assumptions and every input."""

from collections.abc import Sequence

from riskcore.analysis.views import sentences
from riskcore.analysis.views.numbers import pooled_table
from riskcore.analysis.views.panel import estimate_table, scale_reach, scale_table, weight_table
from riskcore.content.blocks import Block, Bullets, Point, Section
from riskcore.content.tables import Table, columns
from riskcore.content.wording import counted, listed, share
from riskcore.elicitation.classical import performance
from riskcore.elicitation.panel import estimates
from riskcore.elicitation.weights import raters
from riskcore.report.inputs import input_tables, tables_by_rank
from riskcore.report.subject import Subject
from riskcore.workshop import agreement

_WEIGHTINGS = {
    "equal": "count equally",
    "direct": "have weights that were set directly",
    "criteria": "are weighted by their scores on stated criteria",
    "performance": "are weighted by how they did on known questions (calibration × information)",
}


def check(subject: Subject) -> Section | None:
    found, dismissed = subject.check.open, subject.check.dismissed
    if not (found or dismissed):
        return None
    lead = (
        f"The check of the study has {counted(len(found), 'open finding')}"
        if found
        else "The check of the study has no open finding"
    ) + (f", and {len(dismissed):,} dismissed as intended." if dismissed else ".")
    blocks: list[Block] = [
        lead,
        Table(
            "Open findings",
            columns("text", "Finding", "Mend"),
            [[f.message, f.mend] for f in found],
        ),
        Table(
            "Dismissed as intended",
            columns("text", "Finding", "Reason given"),
            [[finding.message, finding.reason or "None"] for finding in dismissed],
        ),
    ]
    details = [*map(str, found), *(f"Intended: {f.message} {f.reason}" for f in dismissed)]
    slide = Point("What should be checked first?", lead, first_few(details, 6))
    return Section("The check of the study", blocks, [slide])


def first_few(findings: Sequence[str], most: int) -> list[str]:
    if len(findings) <= most:
        return list(findings)
    rest = len(findings) - most + 1
    return [*findings[: most - 1], f"{rest:,} more are listed in the report's check of the study."]


def panel(subject: Subject) -> Section | None:
    study = subject.study
    if not subject.analysis.judged_events:
        return None
    weighting, tested = subject.original.settings.weighting, performance(study)
    if weighting == "performance" and not (tested and tested.seeds):
        weighting = "equal"
    size = len(raters(study))
    text = f"The panel has {counted(size, 'expert')}" + (
        f", who {_WEIGHTINGS[weighting]}." if size > 1 else "."
    )
    if absent := len(study.experts) - size:
        text += f" {absent:,} more rated nothing, and played no part."
    if (overall := agreement.panel_agreement(study)) is not None:
        text += (
            f" Their agreement is {share(overall)}, where 100% is the same rating from everyone."
        )
    blocks: list[Block] = [text + " Names and profiles are withheld." * subject.is_anonymous]
    # Earned weights are scores, which a report does not put beside names unasked.
    blocks += [] if weighting == "performance" else [weight_table(study)]
    if in_words := estimates(study):
        blocks += [scale_table(study), estimate_table(study, in_words)]
    if (in_numbers := pooled_table(study)).rows:
        blocks.append(in_numbers)
    return Section("The panel", blocks)


def assumptions(subject: Subject) -> Section:
    analysis, study = subject.analysis, subject.study
    taken = {"no": "not applying here", "always": "always true"}
    decided = [event for event in analysis.members if event.applies in taken]
    states = {state: [e for e in decided if e.applies == key] for key, state in taken.items()}
    main = [
        "Only the causes in the tree are counted. One that nobody thought of adds nothing "
        "to the figure.",
        "Causes are taken as independent of each other"
        f"{', but for the listed common causes' * bool(study.common_causes)}. The "
        "order in which they happen plays no part.",
        sentences.basis(analysis),
        "Each cause is as likely in one year as in the next. What occurs is put right at once, "
        "unless the study says how long it lasts."
        if analysis.has_frequency
        else "",
        *(
            f"Taken as {state}: {listed(map(sentences.quoted, own))}."
            if len(own) <= sentences.MOST_NAMES
            else f"{counted(len(own), 'event')} are taken as {state}."
            for state, own in states.items()
            if own
        ),
    ]
    reach = scale_reach(study) if analysis.rated_events else ""
    more = [
        reach and f"{reach} A range, or the top event, can lie beyond that.",
        "Each measure's cost and effect is taken as entered. Two that each halve the same cause "
        "leave a quarter of it."
        if study.measures
        else "",
        sentences.protection_note(analysis),
        sentences.common_cause_note(analysis),
    ]
    slide = Point(
        "What does it assume?",
        "The result is only as complete as the tree.",
        list(filter(None, main + more[:2])),
    )
    blocks: list[Block] = [Bullets(list(filter(None, main + more)))]
    if any(len(own) > sentences.MOST_NAMES for own in states.values()):
        rows = [[event.label, taken[event.applies].capitalize()] for event in decided]
        blocks.append(Table("Events taken as given", columns("text", "Event", "Taken as"), rows))
    return Section("Assumptions", blocks, [slide])


def inputs(subject: Subject) -> Section:
    lead = "The study's own tables. Empty columns, and settings that play no part, are left out."
    if not subject.ranks:
        return Section("Inputs", [lead, *input_tables(subject.study)])
    lead += (
        " Beside the known answers, a name would give a score away. So the experts' answers are "
        "listed by rank, and those of each round are left out."
    )
    return Section("Inputs", [lead, *tables_by_rank(subject.study, subject.ranks)])
