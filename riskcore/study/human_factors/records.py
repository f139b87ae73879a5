"""The records of coded accidents."""

from riskcore.study.record import Record


class Subcategory(Record):
    level: str
    subcategory: str


class Factor(Record):
    """How often a factor was found: in all the accidents, or in the one named."""

    level: str
    subcategory: str = ""
    factor: str
    count: int = 1
    event: str = ""
    accident: str = ""


class Accident(Record):
    id: str
    date: str = ""
    attributes: dict[str, str] = {}
