"""The tables of coded accidents."""

from riskcore.sheets.cells import Names, Row, Sheet, fold
from riskcore.sheets.ledger import Ledger
from riskcore.sheets.table_format import TableFormat, plain_table, read_record
from riskcore.study.human_factors.records import Accident, Factor, Subcategory
from riskcore.study.human_factors.taxonomies import MARITIME
from riskcore.study.model import Study

_FACTORS = plain_table("factors", Factor)


def _read_accidents(study: Study, sheet: Sheet, ledger: Ledger) -> Study:
    def read(row: Row) -> Accident:
        return read_record(
            Accident,
            row,
            attributes={
                c: row.text(c) for c in row.cells if row.peek(c) and c not in ("id", "date")
            },
        )

    return study.but(accidents=ledger.each(sheet.rows, read))


def _read_factors(study: Study, sheet: Sheet, ledger: Ledger) -> Study:
    """An accident that only this table names is added."""
    levels = {
        fold(entry.level).replace("z", "s"): entry.level for entry in study.taxonomy or MARITIME
    }
    names = {
        column: ledger.one_spelling(column, (row.text(column) for row in sheet.rows))
        for column in ("subcategory", "factor")
    }
    names["accident"] = Names(accident.id for accident in study.accidents)

    def tidy(row: Row) -> Row:
        if "count" in sheet.columns and not row.text("accident"):
            row.required("count")
        ledger.places["factors", row.text("factor")] = row.place
        level = levels.get(fold(row.text("level")).replace("z", "s"), row.text("level"))
        return row.but({"level": level, **{c: name(row.text(c)) for c, name in names.items()}})

    study = _FACTORS.read(study, Sheet(sheet.columns, ledger.each(sheet.rows, tidy)), ledger)
    new = dict.fromkeys(
        row.accident
        for row in study.factors
        if row.accident and row.accident not in names["accident"].known
    )
    return study.but(accidents=[*study.accidents, *(Accident(id=key) for key in new)])


TABLES = (
    plain_table("taxonomy", Subcategory),
    TableFormat(
        "accidents",
        ("id", "date"),
        _read_accidents,
        lambda study: (
            {**accident.attributes, "id": accident.id, "date": accident.date}
            for accident in study.accidents
        ),
        synonyms={"accident": "id"},
        more_columns=lambda study: [
            name for accident in study.accidents for name in accident.attributes
        ],
    ),
    TableFormat("factors", _FACTORS.columns, _read_factors, _FACTORS.write),
)
