"""The report's sections, in order.

A section is a function from the subject to a Section, or to None where it does not apply. Write
one, add it here, and it is in every format.
"""

from riskcore.report.sections import basis, bowtie, decisions, results

SECTIONS = (
    basis.method,
    basis.panel,
    results.tree,
    results.rankings,
    decisions.sensitivity,
    bowtie.uncertainty,
    bowtie.outcomes,
    bowtie.evidence,
    decisions.measures,
    basis.assumptions,
    basis.inputs,
)
