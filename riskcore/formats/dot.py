"""A fault tree as Graphviz DOT text. Writing it needs no `dot` program."""

from collections.abc import Mapping

import graphviz

from riskcore.content.wording import chance, shortened
from riskcore.study.graph import bottom_up, events_by_id
from riskcore.study.model import Study


def write_dot(study: Study, root: str, probabilities: Mapping[str, float]) -> str:
    graph = graphviz.Digraph(
        "fault_tree", node_attr={"fontname": "Helvetica"}, edge_attr={"dir": "back"}
    )
    events = bottom_up(events_by_id(study), root)[::-1]
    # Ids are users' text, and a colon in one would name a port.
    names = {event.id: f"n{number}" for number, event in enumerate(events)}
    for event in events:
        value = chance(probabilities[event.id]) if event.id in probabilities else ""
        value = {"no": "does not apply", "always": "always"}.get(event.applies, value)
        lines = [
            graphviz.escape(shortened(line, 300))
            for line in (event.label, event.gate_text, value)
            if line
        ]
        graph.node(
            names[event.id],
            graphviz.nohtml(r"\n".join(lines)),
            shape="box" if event.gate else "house" if event.applies == "always" else "ellipse",
            style="dashed" if event.applies == "no" else "solid",
        )
        graph.edges((names[event.id], names[cause]) for cause in event.inputs)
    return str(graph.source)
