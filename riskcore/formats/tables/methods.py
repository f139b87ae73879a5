"""The tables of the pool fire, the coded accidents and the facilities."""

from riskcore.fire.fuels import FUELS
from riskcore.formats.records import one_spelling
from riskcore.formats.sheets import Names, Row, Sheet, fold
from riskcore.formats.tables.layout import SLIP, Findings, TableFormat, plain_table, read_record
from riskcore.formats.tables.tree import read_settings
from riskcore.study.errors import Problem, closest
from riskcore.study.methods import (
    Accident,
    Facility,
    Factor,
    Fire,
    Gauge,
    Overload,
    Subcategory,
    Tank,
)
from riskcore.study.model import Study
from riskcore.study.periods import past_periods
from riskcore.study.taxonomies import MARITIME

_FACILITY = [name for name in Facility.model_fields if name != "demand"]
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
            attributes={c: t for c, t in row.cells.items() if t and c not in ("id", "date")},
        )

    return study.but(accidents=findings.each(sheet.rows, read))


def _read_factors(study: Study, sheet: Sheet, findings: Findings) -> Study:
    """An accident that only this table names is added."""
    levels = {
        fold(entry.level).replace("z", "s"): entry.level for entry in study.taxonomy or MARITIME
    }
    names = {
        column: one_spelling(dict.fromkeys(row.text(column) for row in sheet.rows))
        for column in ("subcategory", "factor")
    }
    names["accident"] = Names(accident.id for accident in study.accidents)

    def tidy(row: Row) -> Row:
        if "count" in sheet.columns and not row.text("accident"):
            row.required("count")
        findings.places["factors", row.text("factor")] = row.place
        level = levels.get(fold(row.text("level")).replace("z", "s"), row.text("level"))
        return Row(
            {**row.cells, "level": level, **{c: name(row.text(c)) for c, name in names.items()}},
            row.place,
        )

    study = _FACTORS.read(study, Sheet(sheet.columns, findings.each(sheet.rows, tidy)), findings)
    new = dict.fromkeys(
        row.accident
        for row in study.factors
        if row.accident and row.accident not in names["accident"].known
    )
    return study.but(accidents=[*study.accidents, *(Accident(id=key) for key in new)])


def _read_facilities(study: Study, sheet: Sheet, findings: Findings) -> Study:
    """Every further column of numbers is a period."""
    periods, place = [], findings.places["facilities", ""]
    for column in (column for column in sheet.columns if column not in _FACILITY):
        has_numbers = any(
            row.text(column)[:1].isdigit() or row.text(column)[:1] in tuple("-.")
            for row in sheet.rows
        )
        if has_numbers and not closest(column, _FACILITY, SLIP):
            periods.append(column)
        else:
            findings.pass_over("column", column, _FACILITY, place)
    stage = one_spelling(row.text("stage") for row in sheet.rows)

    def read(row: Row) -> Facility:
        return read_record(
            Facility,
            row,
            stage=stage(row.text("stage")),
            demand={p: row.required_number(p) for p in periods if row.text(p)},
        )

    return study.but(facilities=findings.each(sheet.rows, read))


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
    TableFormat(
        "facilities",
        _FACILITY,
        _read_facilities,
        lambda study: ({**f.demand, **dict(f)} for f in study.facilities),
        more_columns=past_periods,
    ),
    plain_table("overloads", Overload),
)
