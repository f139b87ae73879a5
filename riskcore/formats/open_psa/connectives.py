"""Open-PSA's Boolean connectives, in terms of our five gates."""

from collections.abc import Callable
from typing import Any

from riskcore.formats.open_psa.elements import Element

REFERENCES = ("event", "gate", "basic-event", "house-event")


def connective(formula: Element, inputs: list[str], helper: Callable[..., str]) -> dict[str, Any]:
    """A formula as one of our gates, over helper gates where it takes more than one."""
    tag = "or" if formula.tag in (*REFERENCES, "null") else formula.tag
    if tag not in (
        "and",
        "or",
        "nand",
        "nor",
        "not",
        "xor",
        "iff",
        "imply",
        "atleast",
        "cardinality",
    ):
        raise formula.unsupported()
    needed = {"not": 1, "null": 1, "iff": 2, "imply": 2}.get(formula.tag, len(inputs))
    if len(inputs) != needed or not inputs:
        raise formula.refusal(
            f"<{formula.tag}> has {len(inputs)} arguments.", f"Give it {needed or 'some'}."
        )
    if tag in ("and", "or", "nand", "nor"):
        inputs = list(dict.fromkeys(inputs))
    elif len(set(inputs)) < len(inputs):  # where a repeat counts, each goes through its own gate
        inputs = [helper(gate="OR", inputs=[one]) for one in inputs]

    def negated(**fields: Any) -> dict[str, Any]:
        return {"gate": "NOT", "inputs": [helper(**fields)]}

    def at_least(votes: int) -> dict[str, Any]:
        if 0 < votes <= len(inputs):
            return {"gate": "VOTE", "votes": votes, "inputs": inputs}
        # A constant. The inputs stay under it, or they would look like top events.
        return {
            "gate": "AND" if votes else "OR",
            "inputs": [helper(applies="no" if votes else "always"), *inputs],
        }

    if tag in ("nand", "nor", "iff"):
        return negated(gate="XOR" if tag == "iff" else tag[1:].upper(), inputs=inputs)
    if tag == "imply":
        return {"gate": "OR", "inputs": [helper(gate="NOT", inputs=inputs[:1]), inputs[1]]}
    if tag == "atleast":
        return at_least(formula.whole("min"))
    if tag == "cardinality":
        at_most = helper(**negated(**at_least(formula.whole("max") + 1)))
        return {"gate": "AND", "inputs": [helper(**at_least(formula.whole("min"))), at_most]}
    while tag == "xor" and len(inputs) > 2:  # true for an odd number
        inputs = [*inputs[:-2], helper(gate="XOR", inputs=inputs[-2:])]
    return {"gate": "OR" if tag == "xor" and len(inputs) == 1 else tag.upper(), "inputs": inputs}
