"""The tables of the pool fire."""

from riskcore.methods.fire.fuels import FUELS
from riskcore.sheets.cells import Names, Sheet
from riskcore.sheets.ledger import Ledger
from riskcore.sheets.table_format import TableFormat, plain_table, read_settings
from riskcore.study.errors import Problem
from riskcore.study.fire.records import Fire, Gauge, Tank
from riskcore.study.model import Study

CODES = {
    "emission": {
        "radiated-fraction": "From the radiated share",
        "mudan": "Mudan's, from the diameter",
    },
    "death_probit": {"tsao-perry": "Tsao and Perry", "tno": "TNO", "eisenberg": "Eisenberg"},
}


def _read_fire(study: Study, sheet: Sheet, ledger: Ledger) -> Study:
    values = read_settings("fire", Fire, sheet, ledger)
    if "heat_of_combustion_mj_kg" not in values:
        values = FUELS.get(Names(FUELS)(values.get("fuel", "")), {}) | values
    if sheet.rows and "heat_of_combustion_mj_kg" not in values:
        ledger.problems.append(
            Problem(
                "The fire has no heat_of_combustion_mj_kg.",
                f"Add that row, or name one of these as the fuel: {', '.join(FUELS)}.",
                place=ledger.places["fire", ""],
            )
        )
    return study.but(fire=Fire(**values) if "heat_of_combustion_mj_kg" in values else None)


TABLES = (
    plain_table("gauges", Gauge),
    TableFormat(
        "fire",
        ("setting", "value"),
        _read_fire,
        lambda study: (
            {"setting": n, "value": v} for n, v in study.fire or () if v not in ("", None)
        ),
        codes=CODES,
    ),
    plain_table("tanks", Tank),
)
