"""The report's sections, in order.

A section is a function from the subject to a Section, or to None where it does not apply. Write
one, add it here, and it is in every format.
"""

from riskcore.report.sections import basis, bowtie, decisions, methods, results

SECTIONS = (
    basis.check,
    basis.method,
    basis.panel,
    results.tree,
    results.rankings,
    decisions.sensitivity,
    bowtie.uncertainty,
    bowtie.outcomes,
    bowtie.evidence,
    methods.fire,
    methods.human_factors,
    methods.capacity,
    decisions.measures,
    basis.assumptions,
    basis.inputs,
)
# Those that a study with no fault tree gets.
TREELESS = (basis.check, methods.fire, methods.human_factors, methods.capacity, basis.inputs)
