"""A staged system whose demand may exceed its capacity, and what would help."""

from riskcore.methods.capacity import check, report, tables
from riskcore.methods.method import Method

METHOD = Method(
    "Capacity",
    tables.TABLES,
    report.sections,
    report.keys,
    report.summary,
    check.RULES,
    enough="facilities",
)
