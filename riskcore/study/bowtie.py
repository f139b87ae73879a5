"""The records of data models, dependencies, event trees and evidence."""

from typing import Literal

from riskcore.study.record import Record

# A lognormal strength is a fragility curve. Each shape's two numbers are named in SHAPES.
Shape = Literal["constant", "normal", "lognormal", "weibull", "gumbel"]
SHAPES = {
    "constant": ("value", ""),
    "normal": ("mean", "standard deviation"),
    "lognormal": ("median", "log standard deviation"),
    "weibull": ("scale", "shape"),
    "gumbel": ("location", "scale"),
}
# The consequence of an outcome that is the study's pool fire.
FIRE = "fire"


class DataModel(Record):
    """A basic event's probability from records. Each model uses some of the fields."""

    event: str
    model: Literal["poisson", "binomial", "weibull", "stress-strength", "covariate", "samples"]
    mean: float | None = None  # blank in a binomial model: the panel's estimate
    sd: float | None = None
    sample_size: float | None = None
    failures: float | None = None
    trials: float | None = None
    years: float | None = None
    scale: float | None = None  # years
    scale_sd: float | None = None
    shape: float | None = None
    shape_sd: float | None = None
    age: float | None = None  # years
    load: Shape = "constant"
    load_a: float | None = None
    load_b: float | None = None
    strength: Shape = "constant"
    strength_a: float | None = None
    strength_b: float | None = None
    rate: float | None = None  # shocks a year
    samples: tuple[float, ...] = ()

    @property
    def updates_panel(self) -> bool:
        return self.model == "binomial" and self.mean is None


class Covariate(Record):
    """One term of a sum that replaces the load's or the strength's first number, or the rate."""

    event: str
    target: Literal["load", "strength", "rate"]
    link: Literal["linear", "log-linear"] = "linear"
    name: str = ""  # of an operating value; blank for the constant term
    coefficient: float


class OperatingValue(Record):
    name: str
    year: float = 0  # it holds from this time into the mission
    value: float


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


class Initiator(Record):
    top: str
    frequency: float  # a year


class Question(Record):
    """A node of a top event's event tree. Questions are asked in the order they are listed."""

    id: str
    top: str
    description: str = ""
    # Each branch's probability; None where `event` gives it.
    branches: dict[str, float | None]
    after: dict[str, str] = {}  # asked only on paths with these answers
    event: str = ""  # takes the first of two branches when this event or gate occurs
    barrier: str = ""  # if it is a barrier: the branch on which it has failed
    sample_size: float | None = None
    counts: dict[str, float] = {}

    def __eq__(self, other: object) -> bool:
        """The order of the branches counts: an event decides the first."""
        if not isinstance(other, Question):
            return NotImplemented
        return super().__eq__(other) and list(self.branches) == list(other.branches)

    @property
    def name(self) -> str:
        return self.description or self.id


class Outcome(Record):
    id: str
    top: str
    description: str = ""
    when: dict[str, str] = {}
    # A number, a range such as 5..10, a product of them, or FIRE. Blank is unassessed.
    consequence: str = ""
    unit: str = ""

    @property
    def name(self) -> str:
        return self.description or self.id


class Tolerance(Record):
    """A line of equal risk, probability × consequence, on the risk matrix."""

    name: str
    risk: float
    unit: str = ""


class Finding(Record):
    id: str  # an event, a gate or an outcome
    happened: bool
