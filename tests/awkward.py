"""Studies that pages and sentences tend to get wrong."""

from riskcore.elicitation.scales import SEVEN_TRAPEZOIDS
from riskcore.study.edits import with_settings
from riskcore.study.model import Change, Measure, Scenario, Study, Term
from tests.builders import rated, tree

MARKUP = "<script>alert(1)</script> **bold** $x$ #let :smile: [a](b) -> =SUM(A1)\x07"
_EXTREMES = (Term(term="N", corners=(0, 0, 0)), Term(term="Y", corners=(1, 1, 1)))
_MAX_MIN = {"aggregation": "similarity", "defuzzification": "max-min"}


def _named(study, name):
    return with_settings(study, title=name, period=name).but(
        events=[
            e.but(description=f"{name} {e.id}", category="" if e.gate else name)
            for e in study.events
        ],
        experts=[expert.but(role=name, group=name + expert.id) for expert in study.experts],
        measures=[
            Measure(id="M", description=name, owner=name, cost=1, reductions={"A": 0.5}, note=name)
        ],
        scenarios=[
            Scenario(name=name, changes=[Change(kind="weight", expert="E2", value=0.1)]),
            Scenario(name="Unrated", changes=[Change(kind="weight", expert="E1", value=0)]),
        ],
    )


_PAIR = tree(T="AND G C", G="OR A B", A=None, B=None, C=0.5)
AWKWARD = {
    "empty": Study(),
    "unfinished": rated(tree(T="OR G A B", G="AND", A=None, B=None, Loose=None), [None], A="H"),
    "one event": rated(tree(A=None), [1], A="H", settings={"aggregation": "similarity"}),
    "no panel, tiny": tree(T="AND A B", A=1e-6, B=1e-6),
    "impossible": rated(tree(T="AND A B", A=None, B="no"), [1], A="H"),
    "certain": tree(T="OR A B", A=0.1, B="always"),
    "negation, two tops": rated(
        tree(T="XOR N A", N="NOT B", S="2 A B C", A=None, B=0.2, C=0.3), [1, 2], A="L VH"
    ),
    "extremes": rated(_PAIR, [1, 2], _EXTREMES, A="N N", B="N Y"),
    "trapezoids, tie": rated(_PAIR, [1, 1], SEVEN_TRAPEZOIDS, _MAX_MIN, A="FL H", B="FL H"),
    "markup": _named(rated(_PAIR, [1, 2], A="L H", B="M -"), MARKUP),
    "long": _named(rated(_PAIR, [1, 2], A="L H", B="M -"), "Çığ آتش 火灾 " + "long name " * 29),
}
