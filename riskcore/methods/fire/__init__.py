"""A pool fire: its flame, its heat flux, the harm it does, and exchange with FDS."""

from riskcore.methods.fire import check, report, tables
from riskcore.methods.method import Method

METHOD = Method(
    "Fire",
    tables.TABLES,
    report.sections,
    report.keys,
    report.summary,
    check.RULES,
    enough="fire",
    consequence=report.consequence,
)
