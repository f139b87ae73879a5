"""The records of data models."""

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
