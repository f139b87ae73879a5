"""A study, as immutable records. `validation` holds the rules that tie them together."""

from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict

Gate = Literal["AND", "OR", "VOTE", "NOT", "XOR"]
# "no" is false and "always" is true (a house event); both leave the cut sets.
Applies = Literal["yes", "no", "always"]
Weighting = Literal["equal", "direct", "criteria"]
Aggregation = Literal["linear-pool", "similarity"]
Defuzzification = Literal["centroid", "max-min"]
Method = Literal["exact", "rare-event", "mcub"]
# Event id, then expert id, then term. An absent entry is an abstention.
Ratings = dict[str, dict[str, str]]


class Record(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, str_strip_whitespace=True
    )

    def but(self, **changes: Any) -> Self:
        """A copy with some fields changed."""
        return type(self)(**{**dict(self), **changes})


class Settings(Record):
    title: str = "Untitled study"
    period: str = ""
    credit: str = ""
    weighting: Weighting = "equal"
    aggregation: Aggregation = "linear-pool"
    relaxation: float = 0.5
    defuzzification: Defuzzification = "centroid"
    method: Method = "exact"


class Event(Record):
    """A gate, or a basic event when `gate` is None."""

    id: str
    description: str = ""
    gate: Gate | None = None
    votes: int | None = None
    inputs: tuple[str, ...] = ()
    category: str = ""
    applies: Applies = "yes"
    probability: float | None = None

    @property
    def name(self) -> str:
        return self.description or self.id

    @property
    def label(self) -> str:
        return f"{self.description} ({self.id})" if self.description else self.id

    @property
    def gate_text(self) -> str:
        """The gate as the study tables write it."""
        return f"{self.votes}/{len(self.inputs)}" if self.gate == "VOTE" else self.gate or ""


class Expert(Record):
    id: str
    role: str = ""
    group: str = ""
    weight: float | None = None
    profile: dict[str, str] = {}

    @property
    def label(self) -> str:
        return f"{self.role} ({self.id})" if self.role else self.id


class Band(Record):
    """One score of a criterion: for a named `level`, or for a number `above` a threshold.

    With neither, it is the lowest band of a numeric criterion.
    """

    criterion: str
    level: str = ""
    above: float | None = None
    score: float


class Term(Record):
    """A word of the scale, as a triangular (three corners) or trapezoidal (four) fuzzy number."""

    term: str
    label: str = ""
    corners: tuple[float, ...]

    @property
    def name(self) -> str:
        return self.label or self.term


class Study(Record):
    """A fault tree, a panel of experts and their ratings. It may be unfinished."""

    settings: Settings = Settings()
    events: tuple[Event, ...] = ()
    experts: tuple[Expert, ...] = ()
    criteria: tuple[Band, ...] = ()
    scale: tuple[Term, ...] = ()
    ratings: Ratings = {}
