"""One reading of what was uploaded: the study or the refusal, and what each sheet was taken for."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import PurePath

from riskcore.analysis.missing import gaps
from riskcore.analysis.result import Analysis
from riskcore.analysis.views import sentences, standing
from riskcore.analysis.views.kinds import own_figures
from riskcore.content.wording import listed, shortened
from riskcore.formats import files
from riskcore.formats.recognition import first_scale
from riskcore.formats.tables import table_named
from riskcore.methods import has_only_methods, method_sentences
from riskcore.sheets.accounting import cited, is_title
from riskcore.sheets.cells import Cell, filled_cells
from riskcore.sheets.layout import Choice, Layout
from riskcore.sheets.ledger import Ledger, for_page
from riskcore.sheets.reading import Reading
from riskcore.study.edits import with_settings
from riskcore.study.errors import Problem, StudyError
from riskcore.study.graph import events_to_rate, top_events
from riskcore.study.model import Settings, Study

PASTED = "Pasted.txt"
_UNREAD = "Text above the header was not read: "


@dataclass(frozen=True)
class Attempt:
    reading: Reading | None
    problems: Sequence[Problem]
    notes: Sequence[str]
    layouts: Sequence[Layout]
    gateless: Sequence[str] = ()

    @property
    def needs_a_look(self) -> bool:
        return not self.reading or bool(self.reading.cautions) or any(map(is_unsure, self.layouts))

    @cached_property
    def result(self) -> tuple[str, Mapping[str, float]]:
        return result_of(self.reading.study) if self.reading else ("", {})


def is_unsure(layout: Layout) -> bool:
    return not (layout.is_sure and all(column.is_sure for column in layout.columns))


def result_of(study: Study) -> tuple[str, Mapping[str, float]]:
    """The result in one line, and each event's figure if there is one."""
    if has_only_methods(study):
        return " ".join(method_sentences(study)), {}
    if lacking := gaps(study, None):
        figures = {}
        with suppress(StudyError):  # so that what was read can still be checked
            figures = own_figures(study)
        return f"No result yet. {lacking[0]}", figures
    try:
        analysis = Analysis(study)
        figures = {} if analysis.is_large else standing.figures(analysis)
        return sentences.likelihood(analysis), figures
    except StudyError as error:
        return str(error), {}


def attempt(
    contents: Mapping[str, bytes],
    encoding: str | None = None,
    base: Study | None = None,
    choices: Sequence[Choice] = (),
    missing_gate: str = "",
) -> Attempt:
    ledger = Ledger(choices=choices, missing_gate=missing_gate)
    try:
        reading = files.read_files(contents, listed(contents, 3), encoding, base, ledger=ledger)
    except StudyError as error:
        problems = for_page(error.problems)
        return Attempt(None, problems, ledger.notes, ledger.layouts, ledger.gateless)
    reading = replace(reading, cautions=for_page(reading.cautions))
    if base is None and reading.study.settings.title == Settings().title:
        reading = _titled(reading, next(iter(contents)), ledger.layouts)
    if base is None and ledger.layouts and _is_to_be_rated(reading.study, ledger):
        study, kinds = first_scale.with_stated_scale(reading.study)
        note = f"Experts will rate in the seven words with stated meanings. {kinds}".rstrip()
        reading = replace(reading, study=study, notes=[*reading.notes, note])
    return Attempt(reading, (), reading.notes, ledger.layouts, ledger.gateless)


def _is_to_be_rated(study: Study, ledger: Ledger) -> bool:
    """Whether it starts as a new study would. A tree of plain probabilities stays one."""
    has_chances = any(event.is_typed and not event.implied_kind for event in study.events)
    is_plain = has_chances and not any(event.occurs for event in study.events)
    is_open = bool(events_to_rate(study)) and not study.estimates and not study.items
    return is_open and not is_plain and first_scale.is_free(study, ledger)


def _title_cell(layouts: Sequence[Layout]) -> Cell | None:
    """What stands alone in the first row above the tree's header."""
    for layout in (layout for layout in layouts if layout.table == "events"):
        above = [c for c in filled_cells(layout.grid.lines[:30]) if c.line < layout.header_line]
        first = [cell for cell in above if cell.line == above[0].line]
        if len(first) == 1 and is_title(first[0]):
            return first[0]
    return None


def _titled(reading: Reading, name: str, layouts: Sequence[Layout]) -> Reading:
    stem, notes = PurePath(name).stem, reading.notes
    if cell := _title_cell(layouts):
        title, unread = cell.text, _UNREAD + cited([cell])
        notes = [
            note.replace(f"{unread}, ", _UNREAD).replace(f"{unread} and ", _UNREAD)
            for note in notes
            if not note.endswith(f"{unread}.")
        ]
    elif name == PASTED or table_named(stem):  # such a name says nothing of the study
        tops = top_events(reading.study)
        title = next((event.name for event in reading.study.events if event.id in tops), stem)
    else:
        title = stem
    title = shortened(title, 120)
    study = with_settings(reading.study, title=title)
    return replace(reading, study=study, notes=[*notes, f"The study is titled “{title}”."])
