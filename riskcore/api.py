"""The public Python interface, which `riskcore` re-exports."""

import os
import warnings
from pathlib import Path
from typing import Any

from riskcore.analysis import Analysis
from riskcore.formats.files import read_study
from riskcore.formats.json_file import write_json
from riskcore.report.summary import as_data
from riskcore.study.errors import Problem, StudyError
from riskcore.study.model import Study
from riskcore.study.validation import checked

__all__ = ["Study", "StudyError", "analyze", "load", "save"]


def load(path: str | os.PathLike[str]) -> Study:
    """Read a study's JSON file, or a folder of its tables. What was assumed is a UserWarning."""
    reading = read_study(Path(path))
    for note in reading.notes:
        warnings.warn(note, stacklevel=2)
    return reading.study


def save(study: Study, path: str | os.PathLike[str]) -> None:
    """Write a study as one JSON file."""
    if Path(path).suffix.casefold() != ".json":
        raise StudyError(
            Problem("A study is saved as JSON.", "End the name in .json.", place=str(path))
        )
    Path(path).write_bytes(write_json(checked(study)))


def analyze(study: Study, *, top: str | None = None) -> dict[str, Any]:
    """The results for a top event, by default the first, with the keys of `analyze --json`."""
    return as_data(Analysis(study, top), {})
