"""A sheet as it is in the file, with a choice of what it is and of what each column is."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st

from riskcore.content.wording import counted, listed
from riskcore.formats.tables import ROUND_TABLES, TABLES
from riskcore.sheets.cells import Cell, fold
from riskcore.sheets.layout import IGNORED, Choice, Column, Layout
from riskcore.ui.shared import widgets
from riskcore.ui.shared.component import component
from riskcore.ui.studies.attempt import is_unsure

_WEB = Path(__file__).parent / "web"
_MOST_ROWS, _MOST_COLUMNS, _LONGEST_CELL = 50, 400, 400
_TABLE_NAMES = {
    "events": "The tree, or part of it",
    "ratings": "Ratings, or a form's answers",
    IGNORED: "Not to be read",
}


@dataclass
class Choices:
    """What the user has said of one upload."""

    key: str
    tables: dict[str, str] = field(default_factory=dict)
    columns: dict[str, dict[int, Choice]] = field(default_factory=dict)
    # A new number gives new widgets, which hold nothing of the old ones.
    serial: int = 0
    shown: str = ""
    # The sheets as last seen: a reading that is refused early has none to correct it by.
    layouts: Sequence[Layout] = ()

    @property
    def made(self) -> tuple[Choice, ...]:
        return (
            *(Choice(sheet, "", table) for sheet, table in self.tables.items()),
            *(choice for chosen in self.columns.values() for choice in chosen.values()),
        )

    def forget(self) -> None:
        self.tables, self.columns, self.serial = {}, {}, self.serial + 1

    def take_over(self, earlier: "Choices", layouts: Sequence[Layout]) -> None:
        """A mended or an added file keeps the choices, unless a sheet or a heading has changed."""
        # A choice goes by its sheet's name, so an added sheet of that name would take it too.
        names = {x.sheet for x in earlier.layouts}
        same = [x for x in layouts if x.sheet in names]
        if same and _headings(same) == _headings(earlier.layouts):
            self.tables, self.columns = earlier.tables, earlier.columns
            self.shown = earlier.shown if len(same) == len(layouts) else ""

    def forget_questions(self) -> None:
        """They name one study's events. Every other choice holds for any study."""
        for layout in (layout for layout in self.layouts if layout.table == "ratings"):
            self.columns.pop(layout.sheet, None)
        self.serial += 1


def _headings(layouts: Sequence[Layout]) -> dict[str, dict[int, str]]:
    return {x.grid.place: {c.position: c.heading for c in x.columns} for x in layouts}


def show_sheets(choices: Choices) -> None:
    layouts = {layout.grid.place: layout for layout in choices.layouts}
    if choices.shown not in layouts:
        choices.shown = min(layouts, key=lambda place: _urgency(layouts[place]))
    with widgets.row():
        if len(layouts) > 1:
            _choose_sheet(choices, layouts)
        layout = layouts[choices.shown]
        _choose_table(choices, layout)
        if _doubts(choices, layout):
            tip = "Confirms the columns that are marked “check this”."
            widgets.button("The guess is right", partial(_confirm, choices, layout), help=tip)
    _show_grid(choices, layout)
    with widgets.row("center"):
        widgets.note(_extent(choices, layout))
        if choices.made:
            widgets.button("Undo my choices", choices.forget, type="tertiary")


def _doubts(choices: Choices, layout: Layout) -> list[Column]:
    chosen = choices.columns.get(layout.sheet, {})
    return [c for c in layout.columns if not c.is_sure and c.position not in chosen]


def _confirm(choices: Choices, layout: Layout) -> None:
    choices.columns.setdefault(layout.sheet, {}).update(
        (c.position, Choice(layout.sheet, column_name(layout, c.position), c.role))
        for c in _doubts(choices, layout)
    )
    choices.serial += 1


def _urgency(layout: Layout) -> tuple[bool, ...]:
    return not is_unsure(layout), layout.table == IGNORED, layout.table != "events"


def _choose_sheet(choices: Choices, layouts: dict[str, Layout]) -> None:
    names = {place: "Check: " * is_unsure(x) + x.sheet for place, x in layouts.items()}
    key = f"{choices.key}-sheet-{hash(tuple(names.items()))}"
    index = list(names).index(choices.shown)
    choices.shown = widgets.choose("Sheet", names, index, key=key, width=170)


def _choose_table(choices: Choices, layout: Layout) -> None:
    table = choices.tables.get(layout.sheet, layout.table)
    others = (name for name in (*TABLES, table) if name not in ROUND_TABLES or name == table)
    names = {name: name.replace("_", " ").capitalize() for name in (*_TABLE_NAMES, *others)}
    names |= _TABLE_NAMES
    key = f"{choices.key}-table-{choices.serial}-{layout.grid.place}-{table}"

    def take() -> None:
        choices.tables[layout.sheet] = st.session_state[key]
        choices.columns.pop(layout.sheet, None)  # another table has other columns
        choices.serial += 1

    index = list(names).index(table)
    widgets.choose("This sheet is", names, index, key=key, on_change=take, width=220)


def _show_grid(choices: Choices, layout: Layout) -> None:
    key = f"{choices.key}-grid-{choices.serial}-{layout.grid.place}"

    def take() -> None:
        choices.columns[layout.sheet] = {
            int(position): Choice(layout.sheet, column_name(layout, int(position)), role)
            for position, role in st.session_state[key]["chosen"].items()
        }

    chosen = {at: choice.role for at, choice in choices.columns.get(layout.sheet, {}).items()}
    component("sheet", _WEB)(key=key, data=grid_data(layout, chosen), on_chosen_change=take)


def _extent(choices: Choices, layout: Layout) -> str:
    lines, width = layout.grid.lines, _width(layout)
    doubted = [_letter(column.position) for column in _doubts(choices, layout)]
    size = f"{counted(width, 'column')}{f'; check {listed(doubted, 8)}' * bool(doubted)}."
    cuts = [f"{_MOST_ROWS} of {counted(len(lines), 'row')}"] * (len(lines) > _MOST_ROWS)
    cuts += [f"{_MOST_COLUMNS} of {counted(width, 'column')}"] * (width > _MOST_COLUMNS)
    return size + f" The first {' and '.join(cuts)} are shown." * bool(cuts)


def _width(layout: Layout) -> int:
    return max((len(cells) for _, cells in layout.grid.lines), default=0)


def _letter(position: int) -> str:
    return Cell(0, position, "").reference.removesuffix("0")


def column_name(layout: Layout, position: int) -> str:
    """Its letter; or its heading, where another column is headed with that letter."""
    headings = {column.position: column.heading for column in layout.columns}
    others = {fold(heading) for at, heading in headings.items() if at != position}
    letter, own = _letter(position), headings.get(position, "")
    if fold(letter) not in others:
        return letter
    return own if own and fold(own) not in others else f"${letter}"


def grid_data(layout: Layout, chosen: dict[int, str]) -> dict[str, Any]:
    known = {column.position: column for column in layout.columns}
    positions = range(min(_width(layout), _MOST_COLUMNS))
    roles = {**layout.roles, IGNORED: "Not read"} if layout.roles else {}

    def column(position: int) -> dict[str, Any]:
        guess = known.get(position)
        role = chosen.get(position, guess.role if guess else IGNORED)
        if roles:
            roles.setdefault(role, role)
        is_doubted = guess is not None and not guess.is_sure
        return {
            "position": position,
            "letter": _letter(position),
            "heading": guess.heading[:_LONGEST_CELL] if guess else "",
            "role": role,
            "state": "chosen" if position in chosen else "unsure" if is_doubted else "",
            "is_read": role != IGNORED if roles else layout.table != IGNORED,
        }

    def cell(line: int, texts: Sequence[str], position: int) -> tuple[str, int]:
        text = " ".join(texts[position].splitlines()) if position < len(texts) else ""
        text = layout.grid.percents.get((line, position), text)
        return text[:_LONGEST_CELL], min(layout.grid.indents.get((line, position), 0), 12)

    return {
        "columns": [column(position) for position in positions],
        "roles": list(roles.items()),
        "chosen": {str(position): role for position, role in chosen.items()},
        "header_line": layout.header_line,
        "lines": [
            (line, [cell(line, texts, position) for position in positions])
            for line, texts in layout.grid.lines[:_MOST_ROWS]
        ],
    }
