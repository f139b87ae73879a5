"""The experts, their criteria, the scale and the ratings."""

from collections.abc import Iterator, Sequence
from typing import Any

from riskcore.formats import records
from riskcore.formats.sheets import CORNER, Names, Row, Sheet, fold
from riskcore.formats.tables.layout import SLIP, Findings, TableFormat, read_record
from riskcore.study import edits
from riskcore.study.errors import Problem, StudyError, closest, repeated
from riskcore.study.graph import events_to_rate
from riskcore.study.model import Band, Expert, Study, Term

_ABSTENTIONS = ("", "n/a", "na", "?", "–", "—", "abstain", "abstains", "ican'tjudge", "can'tjudge")


def _read_criteria(study: Study, sheet: Sheet, findings: Findings) -> Study:
    bands = findings.each(sheet.rows, lambda row: read_record(Band, row))
    name = records.one_spelling(band.criterion for band in bands)
    return study.but(criteria=[band.but(criterion=name(band.criterion)) for band in bands])


def _profile_columns(study: Study) -> list[str]:
    return [
        *(band.criterion for band in study.criteria),
        *(n for x in study.experts for n in x.profile),
    ]


def _read_experts(study: Study, sheet: Sheet, findings: Findings) -> Study:
    """Any further column is part of the profile, and counts if a criterion has its name."""
    profile = [column for column in sheet.columns if column not in records.EXPERT_COLUMNS]
    absent = set(EXPERTS.header(study)) - set(sheet.columns)
    for column in profile:
        if column not in _profile_columns(study) and closest(column, absent, SLIP):
            findings.pass_over("column", column, absent, findings.places["experts", ""])
    experts = findings.each(sheet.rows, lambda row: records.read_expert(row, profile))
    experts += [
        Expert(id=key)
        for key in {r.text("id") for r in sheet.rows} - {x.id for x in experts}
        if key
    ]
    has_weights = any(expert.weight is not None for expert in experts)
    implied = "direct" if has_weights else "criteria" if study.criteria else "equal"
    study = edits.with_experts(study, experts)
    if ("settings", "weighting") in findings.places:
        return study
    if experts and has_weights == bool(study.criteria):
        findings.notes.append(
            "Experts have both weights and criteria; the weights were used."
            if has_weights
            else "Experts have neither weights nor criteria, so they count equally."
        )
    return edits.with_settings(study, weighting=implied)


def _read_scale(study: Study, sheet: Sheet, findings: Findings) -> Study:
    terms = findings.each(sheet.rows, records.read_term)
    failed = {row.text("term") for row in sheet.rows} - {term.term for term in terms}
    terms += [Term(term=code, corners=(0, 0, 0)) for code in failed if code]
    return study.but(scale=records.one_shape(terms))


def term_rows(scale: Sequence[Term], **more: object) -> list[dict[str, Any]]:
    return [{**more, **dict(t), **dict(zip("abcd", t.corners, strict=False))} for t in scale]


def _read_ratings(study: Study, sheet: Sheet, findings: Findings) -> Study:
    """Cells that the sheet does not cover stay as they were."""
    event_id, expert_id = Names(e.id for e in study.events), Names(x.id for x in study.experts)
    find_term, codes = records.term_finder(study.scale), {term.term for term in study.scale}
    words = Names(word for term in study.scale for word in (term.term, term.name))
    answers: dict[tuple[str, str], str | None] = {}

    def take(cell: Row) -> None:
        event, expert = event_id(cell.required("event")), expert_id(cell.required("expert"))
        term = find_term(cell.text("term"))
        if (event, expert) in answers:
            raise StudyError(
                Problem(f"{event} already has a row of ratings.", "Keep one.", place=cell.place)
            )
        findings.places["ratings", event] = findings.places["ratings", f"{event} {expert}"] = (
            cell.place
        )
        abstains = term not in codes and fold(term).replace("’", "'") in _ABSTENTIONS
        answers[event, expert] = None if abstains else term

    try:
        findings.each(_rating_cells(sheet, event_id, expert_id, words, findings), take)
    except StudyError as error:
        findings.problems += error.problems
    return edits.rate(study, [(event, expert, term) for (event, expert), term in answers.items()])


def _rating_cells(
    sheet: Sheet, events: Names, experts: Names, terms: Names, findings: Findings
) -> Iterator[Row]:
    """One row for each answer, whichever of the three ways the sheet is laid out."""
    place = findings.places["ratings", ""]
    if {"event", "expert", "term"} <= set(sheet.columns):
        yield from sheet.rows
        return
    key = next(
        (c for c in ("event", "expert", CORNER) if c in sheet.columns), "".join(sheet.columns[:1])
    )
    across = [column for column in sheet.columns if column != key]
    fits = {"event": sum(c in experts for c in across), "expert": sum(c in events for c in across)}
    if key not in fits and sheet.rows and fits["event"] == fits["expert"]:
        mend = "Head the first column “event” or “expert”, and the others with the other's ids."
        raise StudyError(
            Problem("It is not clear whether the rows are events or experts.", mend, place=place)
        )
    down = key if key in fits else max(fits, key=fits.__getitem__)
    other, known = ("expert", experts) if down == "event" else ("event", events)
    columns = []
    for column in across:
        # A column of terms under an unknown id is an error; any other is an aside.
        if column in known or any(
            row.text(column) and row.text(column) in terms for row in sheet.rows
        ):
            columns.append(column)
        elif any(row.text(column) for row in sheet.rows):
            findings.notes.append(
                f"{place}: the column “{column}” is not an {other}, and was not read."
            )
    for twice in repeated(map(known, columns)):
        raise StudyError(Problem(f"{twice} has two columns.", "Keep one.", place=place))
    for row in sheet.rows:
        for column in columns:
            yield Row({down: row.text(key), other: column, "term": row.text(column)}, row.place)


def _write_ratings(study: Study) -> list[dict[str, str]]:
    wanted = {event.id for event in events_to_rate(study)} | set(study.ratings)
    return [
        {**study.ratings.get(e.id, {}), "event": e.id}
        for e in study.events
        if e.id in wanted and study.experts
    ]


CRITERIA = TableFormat(
    "criteria",
    list(Band.model_fields),
    _read_criteria,
    lambda study: map(dict, study.criteria),
    {"points": "score"},
)
EXPERTS = TableFormat(
    "experts",
    records.EXPERT_COLUMNS,
    _read_experts,
    lambda study: ({**expert.profile, **dict(expert)} for expert in study.experts),
    synonyms={"expert": "id", "expert id": "id", "name": "role"},
    more_columns=_profile_columns,
)
SCALE = TableFormat(
    "scale",
    ("term", "label", "a", "b", "c", "d"),
    _read_scale,
    lambda study: term_rows(study.scale),
    {"code": "term", "words": "label"},
)
RATINGS = TableFormat(
    "ratings",
    ("event",),
    _read_ratings,
    _write_ratings,
    synonyms={
        "event id": "event",
        "expert": "expert",
        "expert id": "expert",
        "term": "term",
        "rating": "term",
        "answer": "term",
    },
    more_columns=lambda study: [expert.id for expert in study.experts],
)
