"""The facilities, and telling their periods of demand from other columns of numbers."""

import re
from collections.abc import Sequence
from typing import Any

from riskcore.sheets.cells import Row, Sheet, is_number
from riskcore.sheets.ledger import Ledger, quoted
from riskcore.sheets.table_format import TableFormat, plain_table, read_record
from riskcore.study.capacity import periods
from riskcore.study.capacity.period_names import has_year, is_period
from riskcore.study.capacity.records import Facility, Overload
from riskcore.study.model import Study
from riskcore.study.numbers import parse_number

_OWN = [name for name in Facility.model_fields if name != "demand"]
# Before a heading, it says that the column is a period, whatever its name.
_MARK = "demand: "
_ATTRIBUTE = re.compile(
    r"\b(built|opened|closed|commissioned|installed|since|age|life|area|cost|price|capacity|staff"
    r"|lat|latitude|lon|longitude|total|sum|average|mean|growth|share|code|id|utili[sz]ation)\b|%",
    re.IGNORECASE,
)
# A column of doubt is no period if its figures are this many times above or below the others'.
_FAR = 2


def _evident(headings: Sequence[str]) -> set[str]:
    """Named as periods are, or alike but for their years, as "Tonnes 2022" and "Tonnes 2023"."""
    plain = [h for h in headings if not _ATTRIBUTE.search(h) and not h.startswith(_MARK)]
    found = {heading for heading in plain if is_period(heading)}
    series = {re.sub(r"\d+", "", h) for h in plain if has_year(h)}
    return found or {h for h in plain if has_year(h) and len(series) == 1}


def _periods(sheet: Sheet, ledger: Ledger) -> list[str]:
    place = ledger.places["facilities", ""]
    columns = [
        column
        for column in sheet.columns
        if column not in _OWN
        and (
            column.startswith(_MARK)
            or is_period(column)
            or not ledger.is_slip("column", column, _OWN, place)
        )
        and any(re.match(r"[-.\d]", row.peek(column)) for row in sheet.rows)
    ]
    sure = _evident(columns) | {column for column in columns if column.startswith(_MARK)}
    doubtful = [c for c in columns if c not in sure and _may_be_demand(c, sure, sheet.rows)]
    if doubtful:
        ledger.tell(
            place,
            f"Each column of numbers was read as a period of demand: also {quoted(doubtful)}.",
            f"If it is none, delete it. If it is one, head it “{_MARK}{doubtful[0]}”.",
        )
    for column in (c for c in columns if c not in sure and c not in doubtful):
        ledger.tell(
            place,
            f"The column “{column}” does not look like a period of demand, and was not read: "
            f"{quoted(row.text(column) for row in sheet.rows if row.peek(column))}.",
            f"If it is one, head it “{_MARK}{column}”. If not, delete it.",
        )
    return [column for column in columns if column in sure or column in doubtful]


def _may_be_demand(column: str, sure: set[str], rows: Sequence[Row]) -> bool:
    if _ATTRIBUTE.search(column):
        return False
    if not all(is_number(row.peek(column)) for row in rows):
        return not sure

    def total(heading: str) -> float:
        return sum(parse_number(row.peek(heading)) for row in rows if is_number(row.peek(heading)))

    totals = list(map(total, sure))
    return not sure or min(totals) / _FAR <= total(column) <= max(totals) * _FAR


def _read(study: Study, sheet: Sheet, ledger: Ledger) -> Study:
    columns = _periods(sheet, ledger)
    stage = ledger.one_spelling("stage", (row.text("stage") for row in sheet.rows))

    def read(row: Row) -> Facility:
        demand = {c.removeprefix(_MARK): row.required_number(c) for c in columns if row.text(c)}
        return read_record(Facility, row, stage=stage(row.text("stage")), demand=demand)

    study = study.but(facilities=ledger.each(sheet.rows, read))
    place, past = ledger.places["facilities", ""], periods.past_periods(study)
    if doubt := periods.order_doubt(study):
        ledger.tell(place, doubt.message, is_harmless=True)  # the check says so, if it matters
    elif past != periods.given_periods(study):
        message = f"The periods were put in order of time, from “{past[0]}” to “{past[-1]}”."
        ledger.tell(place, message, is_harmless=True)
    return study


def _headings(study: Study) -> dict[str, str]:
    """By period. One that would not be known for a period is marked."""
    given = periods.given_periods(study)
    evident = _evident(given)
    return {period: period if period in evident else _MARK + period for period in given}


def _write(study: Study) -> list[dict[str, Any]]:
    headings = _headings(study)
    return [{**{headings[p]: d for p, d in f.demand.items()}, **dict(f)} for f in study.facilities]


TABLES = (
    TableFormat(
        "facilities",
        _OWN,
        _read,
        _write,
        more_columns=lambda study: list(_headings(study).values()),
    ),
    plain_table("overloads", Overload),
)
