"""Every export is read back before it is handed over, so that none can differ without a word."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from riskcore.formats.tables import Value, study_tables
from riskcore.sheets.cells import Names
from riskcore.sheets.reading import Reading
from riskcore.study.errors import Problem, StudyError, refuse
from riskcore.study.model import Settings, Study

_MEND = "Rename or shorten what is named here, or save the study as JSON."
_Cells = tuple[tuple[str, Value], ...]


def read_back(read: Callable[[], Reading]) -> Study:
    try:
        return read().study
    except StudyError as error:
        first = Problem("This format cannot hold the study: the file would be refused.", _MEND)
        raise StudyError(first, *(replace(p, mend="") for p in error.problems[:5])) from None


def compare_tables(study: Study, back: Study) -> list[str]:
    """Notes on what comes back in another letter case or spacing. Any other change is refused."""
    if study == back:
        return []
    titled = study.settings.but(title=study.settings.title or Settings().title)
    written, read = _rows(study.but(settings=titled)), _rows(back)
    notes, problems = [], []
    for table in {**written, **read}:
        ours, theirs = written.get(table, Counter()), read.get(table, Counter())
        lost, gained = list(ours - theirs), list(theirs - ours)
        if not lost and not gained:
            continue
        old, new = "".join(map(_difference, lost[:1], gained)), _difference(*gained[:1], *lost[:1])
        message = (
            f"In the {table} table, {old} would read back as {new}."
            if lost and gained
            else f"In the {table} table, the row with {new} would not read back as it is."
        )
        if Counter(map(_folded, lost)) == Counter(map(_folded, gained)):
            more = f" So would {len(lost) - 1} more rows." * (len(lost) > 1)
            notes.append(f"{message}{more} JSON keeps letter case and spacing exactly.")
        else:
            problems.append(Problem(message, _MEND, table))
    refuse(problems)
    return notes


def _rows(study: Study) -> dict[str, Counter[_Cells]]:
    return {
        name: Counter(
            tuple(sorted((str(h), c) for h, c in zip(header, row, strict=True) if c is not None))
            for row in rows
        )
        for name, (header, *rows) in study_tables(study).items()
    }


def _folded(row: _Cells) -> frozenset[tuple[str, str]]:
    keys = ((Names.key(column), Names.key(str(cell))) for column, cell in row)
    return frozenset(pair for pair in keys if pair[1])


def _difference(row: _Cells, other: _Cells = ()) -> str:
    """With escapes, since the difference may be in characters that cannot be seen."""
    cells = [pair for pair in row if pair not in other][:2]
    return " and ".join(f"{name} “{repr(str(cell)[:60])[1:-1]}”" for name, cell in cells) or "blank"
