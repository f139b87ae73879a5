"""The study as one JSON file."""

import json
from typing import Any

from pydantic import ValidationError

from riskcore.formats.idle import name_idle_values
from riskcore.sheets.ledger import Ledger
from riskcore.sheets.reading import Reading, decode
from riskcore.study.errors import Problem, StudyError, repeated
from riskcore.study.model import Study
from riskcore.study.validation import checked

FORMAT, FORMAT_VERSION = "riskcore-study", 1


def write_json(study: Study) -> bytes:
    document = {"format": FORMAT, "format_version": FORMAT_VERSION, **study.model_dump(mode="json")}
    return (json.dumps(document, ensure_ascii=False, indent=1) + "\n").encode()


def read_json(content: bytes, source: str, ledger: Ledger | None = None) -> Reading:
    ledger = ledger or Ledger()
    study = parse_json(decode(content, source, ledger.notes), source)
    ledger.places |= {
        (table, record.id): f"{source}, {table}, entry {number}"
        for table in ("events", "experts")
        for number, record in enumerate(getattr(study, table), start=1)
    }
    ledger.places |= {(t, ""): f"{source}, {t}" for t in ("experts", "data", "scenarios")}
    name_idle_values(study, ledger, is_weighting_stated=True)
    reading = ledger.reading(study, source)
    with reading.located():
        checked(study)
    return reading


def parse_json(text: str, source: str) -> Study:
    """The study in a document, checked for its types only."""

    def refusal(message: str, mend: str, where: str = "") -> StudyError:
        return StudyError.of(message, mend, place=source + where)

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = dict(pairs)
        # Records strip their keys, so " A" would take the place of "A".
        if len(set(map(str.strip, found))) < len(pairs):
            twice = repeated(key.strip() for key, _ in pairs)[0]
            raise refusal(f"The key “{twice}” appears twice in one object.", "Keep one.")
        return found

    again = "Mend it, or download the study again."
    try:
        document = json.loads(text, object_pairs_hook=unique)
    except json.JSONDecodeError as error:
        where = f", line {error.lineno}, column {error.colno}"
        raise refusal(f"This is not valid JSON ({error.msg}).", again, where) from None
    except StudyError:
        raise
    except (RecursionError, ValueError):
        raise refusal("This JSON is nested too deeply or holds too long a number.", again) from None
    if not isinstance(document, dict) or document.pop("format", None) != FORMAT:
        raise refusal("This is not a Riskcore study.", "Use a file from the Studies page.")
    version = document.pop("format_version", None)
    if type(version) is not int or version < 1:
        raise refusal(f"The format version is {json.dumps(version)}.", again)
    if version > FORMAT_VERSION:
        message = f"This study has format {version}; this Riskcore reads up to {FORMAT_VERSION}."
        raise refusal(message, "Update Riskcore to open it.")
    try:
        return Study.model_validate_json(json.dumps(document), strict=True)
    except ValidationError as error:
        raise StudyError(*(_problem(found, source) for found in error.errors())) from None


def _problem(error: Any, source: str) -> Problem:
    steps = [f"entry {step + 1}" if isinstance(step, int) else step for step in error["loc"]]
    place = ", ".join([source, *steps])
    if error["type"] == "missing":
        return Problem("This key is missing.", "Add it.", place=place)
    if error["type"] == "extra_forbidden":
        return Problem("A study has no such key.", "Check its spelling, or remove it.", place=place)
    value = json.dumps(error["input"])[:60]
    return Problem(f"The value {value} does not fit here.", f"{error['msg']}.", place=place)
