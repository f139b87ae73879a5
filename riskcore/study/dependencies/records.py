"""The records of dependencies between events."""

from riskcore.study.record import Record


class Link(Record):
    """In a noisy gate, the chance that an input takes effect; with no input, the leak."""

    gate: str
    input: str = ""
    probability: float


class GateRow(Record):
    """A gate's probability when exactly these inputs occur. Other cases follow its own logic."""

    gate: str
    inputs: tuple[str, ...] = ()
    probability: float


class CommonCause(Record):
    id: str
    description: str = ""
    members: tuple[str, ...]
    beta: float
