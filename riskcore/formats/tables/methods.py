"""The tables of the pool fire, the coded accidents and the facilities."""

from riskcore.fire.fuels import FUELS
from riskcore.formats.findings import Findings
from riskcore.formats.sheets import Names, Row, Sheet, fold
from riskcore.formats.tables.facilities import FACILITIES
from riskcore.formats.tables.layout import TableFormat, plain_table, read_record
from riskcore.formats.tables.tree import read_settings
from riskcore.study.errors import Problem
from riskcore.study.methods import (
    Accident,
    Factor,
    Fire,
    Gauge,
    Overload,
    Subcategory,
    Tank,
)
from riskcore.study.model import Study
from riskcore.study.taxonomies import MARITIME

_FACTORS = plain_table("factors", Factor)


def _read_fire(study: Study, sheet: Sheet, findings: Findings) -> Study:
    values = read_settings("fire", Fire, sheet, findings)
    if "heat_of_combustion_mj_kg" not in values:
        values = FUELS.get(Names(FUELS)(values.get("fuel", "")), {}) | values
    if sheet.rows and "heat_of_combustion_mj_kg" not in values:
        findings.problems.append(
            Problem(
                "The fire has no heat_of_combustion_mj_kg.",
                f"Add that row, or name one of these as the fuel: {', '.join(FUELS)}.",
                place=findings.places["fire", ""],
            )
        )
    return study.but(fire=Fire(**values) if "heat_of_combustion_mj_kg" in values else None)


def _read_accidents(study: Study, sheet: Sheet, findings: Findings) -> Study:
    def read(row: Row) -> Accident:
        return read_record(
            Accident,
            row,
            attributes={
                c: row.text(c) for c in row.cells if row.peek(c) and c not in ("id", "date")
            },
        )

    return study.but(accidents=findings.each(sheet.rows, read))


def _read_factors(study: Study, sheet: Sheet, findings: Findings) -> Study:
    """An accident that only this table names is added."""
    levels = {
        fold(entry.level).replace("z", "s"): entry.level for entry in study.taxonomy or MARITIME
    }
    names = {
        column: findings.one_spelling(column, (row.text(column) for row in sheet.rows))
        for column in ("subcategory", "factor")
    }
    names["accident"] = Names(accident.id for accident in study.accidents)

    def tidy(row: Row) -> Row:
        if "count" in sheet.columns and not row.text("accident"):
            row.required("count")
        findings.places["factors", row.text("factor")] = row.place
        level = levels.get(fold(row.text("level")).replace("z", "s"), row.text("level"))
        return row.but({"level": level, **{c: name(row.text(c)) for c, name in names.items()}})

    study = _FACTORS.read(study, Sheet(sheet.columns, findings.each(sheet.rows, tidy)), findings)
    new = dict.fromkeys(
        row.accident
        for row in study.factors
        if row.accident and row.accident not in names["accident"].known
    )
    return study.but(accidents=[*study.accidents, *(Accident(id=key) for key in new)])


TABLES = (
    plain_table("gauges", Gauge),
    TableFormat(
        "fire",
        ("setting", "value"),
        _read_fire,
        lambda study: (
            {"setting": n, "value": v} for n, v in study.fire or () if v not in ("", None)
        ),
    ),
    plain_table("tanks", Tank),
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
    FACILITIES,
    plain_table("overloads", Overload),
)
