"""What a reader hands back, and the helpers that every reader shares."""

import codecs
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from riskcore.study.errors import Problem, StudyError
from riskcore.study.model import Study

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


@dataclass(frozen=True)
class Reading:
    study: Study
    source: str
    # What was assumed or passed over, for the user to check.
    notes: list[str] = field(default_factory=list)
    # Where each (table, key) of the study stands in the file.
    places: Mapping[tuple[str, str], str] = field(default_factory=dict)

    def locate(self, problem: Problem) -> Problem:
        candidates = ((problem.table, problem.key), ("events", problem.key), (problem.table, ""))
        found = (self.places[key] for key in candidates if key in self.places)
        return replace(problem, place=problem.place or next(found, self.source))

    @contextmanager
    def located(self) -> Iterator[None]:
        """Give each problem raised inside its place in the file."""
        try:
            yield
        except StudyError as error:
            raise type(error)(*map(self.locate, error.problems)) from None


def decode(content: bytes, source: str, notes: list[str]) -> str:
    """A file's text, by its byte-order mark, else as UTF-16 or UTF-8, else as Windows-1252."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None and content.count(0) > len(content) // 8:
        encoding = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = "\0" if encoding else content.decode("cp1252", errors="replace")
        notes.append(
            f"{source} is not UTF-8, and was read as Western European (Windows-1252). "
            "If its names look wrong, save it as UTF-8."
        )
    if "\0" in text:
        raise StudyError(
            Problem("This is not a text file.", "Save it as UTF-8 text.", place=source)
        )
    return text.lstrip("\ufeff").removesuffix("\x1a")
