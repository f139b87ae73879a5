"""The records of a staged system's facilities."""

from riskcore.study.record import Record


class Facility(Record):
    id: str
    description: str = ""
    stage: str = ""
    capacity: float
    # Coefficients of variation. Blank: those in the settings.
    demand_cv: float | None = None
    capacity_cv: float | None = None
    demand: dict[str, float] = {}  # by period

    @property
    def name(self) -> str:
        return self.description or self.id


class Overload(Record):
    """A basic event whose probability is that of an overload."""

    event: str
    of: str = ""  # a facility's id or a stage; blank for the system
    period: str
