"""Past accidents coded with HFACS, and set against the panel."""

from riskcore.methods.human_factors import report, tables
from riskcore.methods.method import Method

METHOD = Method(
    "Human factors", tables.TABLES, report.sections, report.keys, report.summary, enough="factors"
)
