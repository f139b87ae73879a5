"""The tables of event trees and evidence."""

from riskcore.sheets.table_format import plain_table
from riskcore.study.bowtie.records import Finding, Initiator, Outcome, Question, Tolerance

TABLES = (
    plain_table("initiators", Initiator),
    plain_table("questions", Question),
    plain_table("outcomes", Outcome),
    plain_table("tolerances", Tolerance),
    plain_table("evidence", Finding),
)
