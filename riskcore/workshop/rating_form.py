"""One expert's rating form as an Excel file, for workshops with no network."""

import io
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass, replace

from openpyxl.styles import PatternFill

from riskcore.content.wording import file_name
from riskcore.sheets import excel
from riskcore.sheets.accounting import account, cited
from riskcore.sheets.cells import Grid, Row, Sheet, as_sheet, filled_cells, fold
from riskcore.sheets.excel_reader import read_grids
from riskcore.sheets.ledger import Ledger
from riskcore.sheets.records import term_finder
from riskcore.study.errors import Problem, StudyError, refuse
from riskcore.study.model import Answer, Expert, Round, Study
from riskcore.workshop import rounds
from riskcore.workshop.expert_view import expert_view

_FORM, _SCALE, _ABOUT = "Your ratings", "Scale", "About"
_COLUMNS = {"Event": 44, "Your rating": 16, "Reason (optional)": 40, "Part of": 44, "Key": 8}
_FOLLOW_UP = {"Your last rating": 16, "The group last time": 32}
_HEADER_ROW = 5


@dataclass(frozen=True)
class ReturnedForm:
    expert: Expert
    answers: list[Answer]
    # Answers to events that have left the round since the form was made.
    passed_over: int
    # What else the expert wrote or marked in the file, which is no answer.
    unread: list[str]


def write_forms(study_id: str, study: Study, held: Round) -> bytes:
    """A zip file with one form for each expert."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for number, expert in enumerate(study.experts, start=1):
            name = file_name(f"{number} {expert.role or expert.id} round {held.number}", "xlsx")
            archive.writestr(name, write_form(study_id, study, held, expert))
    return buffer.getvalue()


def write_form(study_id: str, study: Study, held: Round, expert: Expert) -> bytes:
    view = expert_view(study, held.but(led_to=""), expert)
    names = {choice.term: choice.name for choice in view.choices}
    if len({fold(name) for name in names.values()}) < len(names):
        names = {term: term for term in names}
    workbook = excel.new_workbook()
    form, scale, about = map(workbook.create_sheet, (_FORM, _SCALE, _ABOUT))
    excel.put_row(form, 1, [f"{view.title}: round {held.number}"], font=excel.bold(14))
    excel.put_row(
        form,
        2,
        [f"For {view.expert}. Pick a rating in each yellow cell, save, and send this file back."],
    )
    excel.put_row(form, 3, [view.question], font=excel.bold())
    columns = _COLUMNS | (_FOLLOW_UP if held.is_follow_up else {})
    excel.put_header(form, _HEADER_ROW, list(columns), list(columns.values()))
    for row, item in enumerate(view.items, start=_HEADER_ROW + 1):
        group = ", ".join(
            f"{name}: {item.group[t]}" for t, name in names.items() if t in item.group
        )
        cells = [
            item.name,
            "",
            "",
            " → ".join(item.leads_to),
            item.event,
            names.get(item.last_term, ""),
            group,
        ]
        excel.put_row(form, row, cells, alignment=excel.WRAPPED)
        form.cell(row, 2).fill = PatternFill("solid", fgColor="FFF6D6")
    form.column_dimensions["E"].hidden = True
    excel.put_header(scale, 1, ["Rating", "What it means, if all choose it"], [20, 34])
    meanings = [*((names[c.term], c.meaning) for c in view.choices), (rounds.CANNOT_JUDGE, "")]
    for row, meaning in enumerate(meanings, start=2):
        excel.put_row(scale, row, meaning)
    rated = f"B{_HEADER_ROW + 1}:B{_HEADER_ROW + max(len(view.items), 1)}"
    excel.drop_down(form, rated, f"{_SCALE}!$A$2:$A${len(meanings) + 1}")
    excel.put_row(about, 1, [study_id, held.opened_at, expert.identity, str(held.number)])
    about.sheet_state = "veryHidden"
    return excel.as_bytes(workbook)


def read_forms(
    files: Mapping[str, bytes], study_id: str, study: Study, held: Round
) -> list[ReturnedForm]:
    """Every problem of every file together."""
    forms: dict[str, ReturnedForm] = {}
    problems: list[Problem] = []
    for source, content in files.items():
        try:
            form = _read_form(content, source, study_id, study, held)
        except StudyError as error:
            problems.extend(error.problems)
        else:
            if forms.setdefault(form.expert.id, form) is not form:
                problems.append(
                    Problem(
                        f"This is a second form of {form.expert.label}.", "Keep one.", place=source
                    )
                )
    refuse(problems)
    return list(forms.values())


def _read_form(
    content: bytes, source: str, study_id: str, study: Study, held: Round
) -> ReturnedForm:
    def refusal(message: str) -> StudyError:
        return StudyError.of(message, "Use a form made for this round.", place=source)

    grids = read_grids(content, source)
    about = grids.pop(_ABOUT, Grid(source, []))
    stamp = [cell for _, cells in about.lines for cell in cells if cell]
    if len(stamp) != 4 or not grids.keys() - {_SCALE}:
        raise refusal("This is not a Riskcore rating form.")
    if stamp[0] != study_id:
        raise refusal("This form belongs to another study.")
    if stamp[1] != held.opened_at:
        raise refusal(f"This form is for round {stamp[3]}, which is closed.")
    expert = next((expert for expert in study.experts if expert.identity == stamp[2]), None)
    if expert is None:
        raise refusal("This form's expert is no longer on the panel.")
    title = _FORM if _FORM in grids else next(name for name in grids if name != _SCALE)
    grid, ledger = replace(grids.pop(title), place=source), Ledger()
    sheet = _sheet(grid, ledger)
    if "Your rating" not in sheet.columns:
        raise refusal("The column “Your rating” is gone.")
    find_term, codes, seen = term_finder(held.scale), {term.term for term in held.scale}, set[str]()
    # The hidden key says which event a row is. The name beside it must not be another event's.
    keys_of: dict[str, list[str]] = {}
    for key, name in [*held.events.items(), *((e.identity, e.name) for e in study.events)]:
        keys_of.setdefault(fold(name), []).append(key)

    def read(row: Row) -> Answer:
        text, reason = row.text("Your rating"), row.text("Reason (optional)")
        abstains = fold(text).replace("’", "'") == fold(rounds.CANNOT_JUDGE)
        if not abstains and find_term(text) not in codes:
            raise row.refusal("Your rating", "Pick one from the cell's drop-down.")
        if len(reason) > rounds.LONGEST_REASON:
            raise row.refusal(
                "Reason (optional)", f"Shorten it to {rounds.LONGEST_REASON:,} characters."
            )
        if not row.text("Key") or row.text("Key") in seen:
            raise row.refusal("Event", "This row was added to the form: remove it.")
        seen.add(row.text("Key"))
        if row.text("Key") not in keys_of.get(fold(row.text("Event")), [row.text("Key")]):
            mend = (
                "Only some columns were sorted or pasted. Fill in a fresh form, in its own order."
            )
            raise row.refusal("Event", mend)
        term = "" if abstains else find_term(text)
        return Answer(event=row.text("Key"), expert=stamp[2], term=term, reason=reason, via="form")

    filled = [row for row in sheet.rows if row.text("Your rating") or row.text("Reason (optional)")]
    answers = ledger.each(filled, read)
    refuse(ledger.problems)
    _name_additions(grid, sheet, grids, write_form(study_id, study, held, expert), ledger)
    # The mends are for study tables. Here the facilitator asks the expert.
    unread = [*(str(replace(caution, mend="")) for caution in ledger.cautions), *ledger.notes]
    asked = {event.identity for event in rounds.agenda(study, held)}
    kept = [answer for answer in answers if answer.event in asked]
    return ReturnedForm(expert, kept, len(answers) - len(kept), unread)


def _sheet(grid: Grid, ledger: Ledger) -> Sheet:
    return as_sheet(grid, {fold(name): name for name in _COLUMNS}, ledger.problems)


def _name_additions(
    form: Grid, sheet: Sheet, others: Mapping[str, Grid], blank_form: bytes, ledger: Ledger
) -> None:
    """Whatever is neither an answer nor in a blank form."""
    blank = read_grids(blank_form, form.place)
    printed = {row.peek("Key"): row for row in _sheet(blank[_FORM], ledger).rows}
    for row in sheet.rows:
        row.used.intersection_update(("Your rating", "Reason (optional)"))
        if own := printed.get(row.peek("Key")):
            row.used.update(c for c, text in row.cells.items() if text == own.peek(c))
        elif row.peek("Key"):  # its event has left the round, which is told apart
            row.used.update([*_COLUMNS, *_FOLLOW_UP])
    ours = {cell.text for grid in blank.values() for cell in filled_cells(grid.lines)}
    lines = [
        (number, ["" if number < sheet.header_line and text in ours else text for text in texts])
        for number, texts in form.lines
    ]
    marks = dict(form.marks)
    marks.pop("hidden column", None)  # the key's
    account(replace(form, lines=lines, marks=marks), sheet, ledger)
    for grid in others.values():
        cells = [*filled_cells(grid.lines), *grid.marks.get("comment", ())]
        if added := [cell for cell in cells if cell.text not in ours]:
            ledger.tell(grid.place, f"Nothing on this sheet is read: {cited(added)}.")
