"""Putting a report together, and handing it to the writer for its format."""

from collections.abc import Callable, Sequence
from datetime import datetime
from importlib import import_module
from itertools import accumulate, pairwise
from pathlib import PurePath

from riskcore.analysis.stages import stage
from riskcore.content.blocks import Branding, Report, Section
from riskcore.content.wording import shortened
from riskcore.elicitation import mixture
from riskcore.methods import METHODS, has_only_methods
from riskcore.report.briefing import briefing, decision_first
from riskcore.report.sections import basis, comparison, decisions, method, minutes, results
from riskcore.report.sections.panel_test import panel_test, trust_alone
from riskcore.report.subject import Subject
from riskcore.study.errors import StudyError
from riskcore.tree import engine

_OFFICE = "application/vnd.openxmlformats-officedocument"
# Each suffix's name, its module in `writers`, and its media type.
FORMATS = {
    "pdf": ("PDF", "pdf", "application/pdf"),
    "pptx": ("PowerPoint", "slides", f"{_OFFICE}.presentationml.presentation"),
    "docx": ("Word", "word", f"{_OFFICE}.wordprocessingml.document"),
    "xlsx": ("Excel", "workbook", f"{_OFFICE}.spreadsheetml.sheet"),
    "html": ("Web page", "html", "text/html"),
}


_BEFORE_METHODS = (
    results.limits,
    method.method,
    basis.panel,
    panel_test,
    results.tree,
    results.rankings,
    decisions.sensitivity,
    results.uncertainty,
)
UNSIGNED = "The names of those who sign are left out too, since they may be experts."
_WORKING = "Working out the report"
_ROLES = ("Prepared by", "Checked by", "Approved by")
_AFTER_METHODS = (decisions.measures, basis.assumptions)
# Roughly how long each takes on a large study, where the others take 1.
_EFFORT: dict[object, int] = {
    results.tree: 4,
    results.rankings: 15,
    decisions.sensitivity: 50,
    results.uncertainty: 15,
}


def _each(
    subject: Subject, sections: Sequence[Callable[[Subject], Section | None]]
) -> list[Section | None]:
    marks, found = [0, *accumulate(_EFFORT.get(section, 1) for section in sections)], []
    for section, (start, end) in zip(sections, pairwise(marks), strict=True):
        with stage(_WORKING, start / marks[-1], end / marks[-1]):
            found.append(section(subject))
    return found


def build_report(
    subject: Subject, branding: Branding | None = None, *, is_brief: bool = False
) -> Report:
    """A brief one has the briefing, and no sections."""
    settings, is_treeless = subject.study.settings, has_only_methods(subject.study)
    with stage(_WORKING, 0, 0):
        analysis = None if is_treeless else subject.analysis
        if analysis and analysis.is_hard and not is_brief:
            engine.use_compiler()  # its tree is about to be evaluated some 50,000 times
    before, after = ((), (panel_test,)) if is_treeless else (_BEFORE_METHODS, _AFTER_METHODS)
    methods = () if is_brief and not is_treeless else METHODS
    with stage(_WORKING, 0, 0.02):
        added = [section for own in methods for section in own.sections(subject.study, analysis)]
    first, last = (
        (basis.check, comparison.changes, *before),
        (*after, minutes.workshop, basis.inputs),
    )
    with stage(_WORKING, 0.02, 0.02 if is_brief else 0.95):
        made = _each(subject, () if is_brief else (*first, *last))
    sections = [] if is_brief else [*made[: len(first)], *added, *made[len(first) :]]
    with stage(_WORKING, 0.02 if is_brief else 0.95, 1):
        points = (
            [*(point for section in added for point in section.slides), *trust_alone(subject)]
            if is_treeless
            else (briefing if is_brief else decision_first)(subject)
        )
    with stage(_WORKING, 1, 1):
        findings = [shortened(str(finding), 600) for finding in subject.check.open]
    made_at, organisation = datetime.now().astimezone(), shortened(settings.organisation, 100)
    names = (settings.prepared_by, settings.checked_by, settings.approved_by)
    return Report(
        title=shortened(settings.briefing_title or settings.title, 160),
        byline=" · ".join(filter(None, [organisation, "Risk assessment", f"{made_at:%d %B %Y}"])),
        own_summary=settings.summary,
        briefing=points,
        sections=list(filter(None, sections)),
        provenance=subject.provenance,
        findings=basis.first_few(findings, 6),
        organisation=organisation,
        author=shortened(settings.prepared_by, 100) or organisation or "Riskcore",
        made_at=made_at,
        signatures=[(role, shortened(name, 100)) for role, name in zip(_ROLES, names, strict=True)],
        branding=branding or Branding(),
        credit=settings.credit,
    )


def is_unsigned(subject: Subject) -> bool:
    """Whether being anonymous has taken names out of the block for signatures."""
    given = subject.original.settings
    return subject.is_anonymous and any((given.prepared_by, given.checked_by, given.approved_by))


def write_report(
    subject: Subject, file_name: str, branding: Branding | None = None
) -> tuple[bytes, list[str]]:
    """The file's content, and anything that the user should be told about it."""
    from riskcore.drawing.fonts import font_warning

    suffix = PurePath(file_name).suffix.casefold()[1:]
    if suffix not in FORMATS:
        mend = f"End its name in one of .{', .'.join(FORMATS)}."
        raise StudyError.of("There is no such kind of report.", mend, place=file_name)
    writer = import_module(f"riskcore.report.writers.{FORMATS[suffix][1]}")
    is_page = suffix == "html"
    with stage(_WORKING, 0, 0.75):
        subject = writer.without_names(subject) if is_page else subject
        report = build_report(subject, branding, is_brief=is_page)
    if (
        not is_page
        and suffix != "xlsx"
        and (warning := font_warning(subject.study.model_dump_json()))
    ):
        report.notes.append(warning)
    mixture.make_room()
    with stage("Writing the report", 0.75, 1):
        content = writer.write(report, subject) if is_page else writer.write(report)
    return content, report.notes + [UNSIGNED] * (not is_page and is_unsigned(subject))
