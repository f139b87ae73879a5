"""A study, as immutable records. `validation` holds the rules that tie them together.

Programs may import every record from here, wherever it is defined.
"""

from typing import Any, Literal, Self

from pydantic import model_validator

from riskcore.study.bowtie.matrix import LikelihoodClass, MatrixGrid, RiskLevel, SeverityClass
from riskcore.study.bowtie.records import Finding, Initiator, Outcome, Question, Tolerance
from riskcore.study.capacity.records import Facility, Overload
from riskcore.study.data_models.records import Covariate, DataModel, OperatingValue
from riskcore.study.dependencies.records import CommonCause, GateRow, Link
from riskcore.study.durations import years_in
from riskcore.study.fire.records import Fire, Gauge, Tank
from riskcore.study.human_factors.records import Accident, Factor, Subcategory
from riskcore.study.record import Record, added

Gate = Literal["AND", "OR", "VOTE", "NOT", "XOR"]
# "no" is false and "always" is true (a house event); both leave the cut sets.
Applies = Literal["yes", "no", "always"]
Weighting = Literal["equal", "direct", "criteria", "performance"]
Aggregation = Literal["linear-pool", "similarity", "weighted-similarity"]
Defuzzification = Literal["centroid", "max-min", "corner-mean"]
# How often does it happen? When needed, how often does it fail? Or blank: how likely is it?
Kind = Literal["", "occurs", "on-demand"]
Method = Literal["exact", "rare-event", "mcub"]
# An event's or an item's id, then expert id, then term. An absent entry is an abstention.
Ratings = dict[str, dict[str, str]]


class Settings(Record):
    title: str = "Untitled study"
    period: str = ""
    credit: str = ""
    weighting: Weighting = "equal"
    aggregation: Aggregation = "linear-pool"
    relaxation: float = 0.5
    defuzzification: Defuzzification = "centroid"
    curve: Literal["onisawa", "stated"] = added("onisawa")
    panel_correlation: float = added(0.5)  # assumed: a panel errs together
    names_scores: bool = added(False)  # on the projector and in reports
    method: Method = "exact"
    mission_years: float = 1
    seed: int = 1
    currency: str = ""
    budget: float | None = None
    # The user's limits on the top event, in its own unit.
    tolerable: float | None = added(None)
    acceptable: float | None = added(None)
    # What they were stated for: "a year", "on demand" or "over 5 years". Blank takes the top's.
    limits_unit: str = added("")
    briefing_title: str = ""
    organisation: str = ""
    summary: str = ""
    prepared_by: str = added("")
    checked_by: str = added("")
    approved_by: str = added("")
    accidents: int = 0  # behind the factors that are counted without naming one
    unit: str = ""  # of capacity and demand
    demand_cv: float = 0.05
    capacity_cv: float = 0.05
    correlation: float = 0
    forecast_periods: int = 0
    target_overload: float = 0.01

    @model_validator(mode="before")
    @classmethod
    def _one_period(cls, given: Any) -> Any:
        return _with_mission(given) if isinstance(given, dict) else given

    def but(self, **changes: Any) -> Self:
        return super().but(**_with_mission(changes))


def _with_mission(given: dict[str, Any]) -> dict[str, Any]:
    """A period that states its length is the mission time too, unless both are given."""
    years = None if "mission_years" in given else years_in(str(given.get("period", "")))
    return {**given, "mission_years": years} if years else given


class Identified(Record):
    """Ids can be retyped, and reused after a deletion. A workshop's answers and links must not
    follow an id to another event or person, so they go by `identity`, which never changes."""

    id: str
    key: str = added("")

    @property
    def identity(self) -> str:
        return self.key or self.id


class Described(Identified):
    description: str = ""

    @property
    def name(self) -> str:
        return self.description or self.id

    @property
    def label(self) -> str:
        return f"{self.description} ({self.id})" if self.description else self.id


class Event(Described):
    """A gate, or a basic event when `gate` is None."""

    gate: Gate | None = None
    votes: int | None = None
    inputs: tuple[str, ...] = ()
    category: str = ""
    applies: Applies = "yes"
    probability: float | None = None
    expression: str = ""  # a formula for the probability; see `expressions`
    kind: Kind = added("")
    frequency: float | None = added(None)  # a year
    duration_hours: float | None = added(None)  # until an occurrence is put right
    test_interval_hours: float | None = added(None)  # between proof tests of a hidden failure
    note: str = added("")  # its definition and boundaries, which experts see
    source: str = added("")  # of a fixed figure
    owner: str = added("")  # of a barrier: who keeps it working
    in_numbers: bool = added(False)  # the panel is asked for three numbers, and not for a word

    @property
    def implied_kind(self) -> Kind:
        if self.kind or self.test_interval_hours is not None:
            return self.kind or "on-demand"
        return "" if self.frequency is None else "occurs"

    @property
    def occurs(self) -> bool:
        return self.implied_kind == "occurs"

    @property
    def is_typed(self) -> bool:
        return self.probability is not None or self.frequency is not None

    @property
    def gate_text(self) -> str:
        """The gate as the study tables write it."""
        return f"{self.votes}/{len(self.inputs)}" if self.gate == "VOTE" else self.gate or ""


class Item(Described):
    """A question outside the tree. With a known `truth` it tests the panel: as an anchor if it is
    answered in words, and as a seed if in numbers. Its id is no event's."""

    kind: Literal["occurs", "on-demand", "quantity"] = "quantity"
    unit: str = ""  # of a quantity; the other kinds are in times a year, and a share of demands
    background: Literal["", "uniform", "log"] = ""  # blank is uniform for a quantity, else log
    truth: float | None = None
    source: str = ""  # of the truth, which it may give away
    note: str = ""  # its definition, which experts see
    in_numbers: bool = False  # a quantity always is

    @property
    def is_log(self) -> bool:
        return self.background == "log" if self.background else self.kind != "quantity"


class Quantiles(Record):
    """An expert's answer in numbers, on an item or a basic event: one for each of the study's
    `levels`."""

    item: str
    expert: str
    values: tuple[float, ...]


class Parameter(Record):
    id: str
    description: str = ""
    expression: str


class Expert(Identified):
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
    # What the word means, on the stated curve: times a year, and the share of demands that fail.
    frequency: float | None = added(None)
    on_demand: float | None = added(None)

    def meaning(self, kind: Kind) -> float | None:
        return {"occurs": self.frequency, "on-demand": self.on_demand}.get(kind)

    @property
    def name(self) -> str:
        return self.label or self.term


class Translation(Record):
    """A word of the scale before the last move, and what its ratings became, both by name."""

    earlier_word: str
    became: str = ""  # blank if it was not in use, or its ratings were cleared


class Change(Record):
    """One what-if. The first five kinds act on an `event` or on a whole `category`.

    `value` is the probability, the yearly frequency, the factor, or the `expert`'s share of the
    panel. A rating sets the `expert`'s `term` for the `event`; blank abstains. A new barrier
    stands after an `event` or gate, and fails on demand with the probability `value`.
    """

    kind: Literal[
        "probability", "frequency", "scale", "remove", "certain", "rating", "weight", "barrier"
    ]
    event: str = ""
    category: str = ""
    expert: str = ""
    value: float | None = None
    term: str = ""
    barrier: str = added("")  # its name: changes that share one are one barrier on several lines


class Scenario(Record):
    name: str
    changes: tuple[Change, ...] = ()


class Measure(Record):
    id: str
    description: str = ""
    owner: str = ""
    cost: float
    # The share of each basic event's probability or frequency that it takes away.
    reductions: dict[str, float] = {}
    note: str = ""
    due: str = added("")  # a date as 2027-03-31, or words such as "Next shutdown"
    # A new barrier: the events or gates that it stands after, and its chance of failing on demand.
    barrier_on: tuple[str, ...] = added(())
    barrier_fails: float | None = added(None)
    # The share of each mitigating barrier's failures that it takes away, by the question's id.
    mitigations: dict[str, float] = added({})

    @property
    def name(self) -> str:
        return self.description or self.id


class Answer(Record):
    event: str
    expert: str
    term: str  # blank for "I can't judge", and beside numbers
    reason: str = ""
    at: str = ""
    # "kept" stood from before the round, unchanged.
    via: Literal["phone", "facilitator", "form", "kept"] = "facilitator"
    numbers: tuple[float, ...] = added(())  # in place of a term: lowest, best guess, highest

    @property
    def abstains(self) -> bool:
        return not (self.term or self.numbers)


class InNumbers(Record):
    """How three numbers were asked for. All but a quantity are in the unit of their kind."""

    is_quantity: bool = False
    unit: str = ""
    is_log: bool = True


class Round(Record):
    """One round of a workshop, with the names, question and scale as the experts saw them."""

    number: int
    opened_at: str
    closed_at: str = ""
    # A follow-up shows the earlier ratings, and covers only its own events. Any other round is
    # blind to them, and takes in events that are added while it is open.
    is_follow_up: bool = False
    period: str = ""
    scale: tuple[Term, ...]
    events: dict[str, str] = {}
    experts: dict[str, str] = {}
    kinds: dict[str, Kind] = added({})  # which question each event was asked with, unless blank
    led_to: str = ""  # the event that the facilitator has reached; blank at people's own pace
    revealed: tuple[str, ...] = ()
    answers: tuple[Answer, ...] = ()
    numbers: dict[str, InNumbers] = added({})  # the events that were not asked in words
    told: tuple[str, ...] = added(())  # items whose truths were revealed, in this round or before


class Card(Record):
    """A cause that an expert proposed, and what became of it. It never says who. The names are
    those of the time."""

    id: str
    text: str
    asked: str = ""  # the event whose causes were asked for
    gate: str = added("")  # its identity, which in a file is its id
    outcome: Literal["", "accepted", "merged", "set-aside"] = ""
    became: str = ""
    under: str = ""
    reason: str = ""  # for setting it aside


class Agreement(Record):
    """The facilitator's note of a discussion that followed a round (0 if there was none)."""

    event: str = ""  # blank once it is deleted
    name: str = ""
    round: int = 0
    note: str


class ImportNote(Record):
    """Something in an imported file that was left out, or may have been misread."""

    source: str
    place: str = ""
    message: str
    mend: str = ""

    def __str__(self) -> str:
        return f"{self.place or self.source}: {self.message}"


class Dismissal(Record):
    """A finding of the study's check that is intended, as far as it is `about` this."""

    finding: str
    about: str
    reason: str = ""


class Version(Record):
    """A study as it stood when it was given a name. See `versions.relative_to` for its keys."""

    name: str
    note: str = ""
    author: str = ""
    saved_at: str
    study: "Study"


class Study(Record):
    """A fault tree, a panel of experts and their ratings. It may be unfinished."""

    settings: Settings = Settings()
    events: tuple[Event, ...] = ()
    experts: tuple[Expert, ...] = ()
    criteria: tuple[Band, ...] = ()
    scale: tuple[Term, ...] = ()
    ratings: Ratings = {}
    parameters: tuple[Parameter, ...] = ()
    scenarios: tuple[Scenario, ...] = ()
    measures: tuple[Measure, ...] = ()
    data: tuple[DataModel, ...] = ()
    covariates: tuple[Covariate, ...] = ()
    operating: tuple[OperatingValue, ...] = ()
    links: tuple[Link, ...] = ()
    gate_tables: tuple[GateRow, ...] = ()
    common_causes: tuple[CommonCause, ...] = ()
    initiators: tuple[Initiator, ...] = ()
    questions: tuple[Question, ...] = ()
    outcomes: tuple[Outcome, ...] = ()
    tolerances: tuple[Tolerance, ...] = ()
    matrix_likelihoods: tuple[LikelihoodClass, ...] = added(())
    matrix_severities: tuple[SeverityClass, ...] = added(())
    matrix_levels: tuple[RiskLevel, ...] = added(())
    matrix_grid: MatrixGrid = added({})
    evidence: tuple[Finding, ...] = ()
    fire: Fire | None = None
    tanks: tuple[Tank, ...] = ()
    gauges: tuple[Gauge, ...] = ()
    taxonomy: tuple[Subcategory, ...] = ()
    accidents: tuple[Accident, ...] = ()
    factors: tuple[Factor, ...] = ()
    facilities: tuple[Facility, ...] = ()
    overloads: tuple[Overload, ...] = ()
    import_notes: tuple[ImportNote, ...] = added(())
    dismissed: tuple[Dismissal, ...] = added(())
    items: tuple[Item, ...] = added(())
    estimates: tuple[Quantiles, ...] = added(())
    levels: tuple[float, ...] = added((5.0, 50.0, 95.0))  # of the estimates, in per cent
    cards: tuple[Card, ...] = added(())
    agreements: tuple[Agreement, ...] = added(())
    translated_words: tuple[Translation, ...] = added(())
    # Filled in files. The store keeps rounds beside the revisions, so that no undo loses one.
    rounds: tuple[Round, ...] = ()
    # Filled in a file on request, and kept beside the revisions too.
    versions: tuple[Version, ...] = added(())


Version.model_rebuild()
