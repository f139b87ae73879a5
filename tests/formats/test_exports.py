"""No export reads back differently, or is refused by Riskcore or SCRAM, without a word."""

import io
import random
import shutil
import subprocess
from itertools import islice

import pytest
from openpyxl import load_workbook

import riskcore
from riskcore.formats.files import WRITTEN, read_files, read_study, study_bytes, write_study
from riskcore.report.document import FORMATS, write_report
from riskcore.report.subject import Subject
from riskcore.study import edits
from riskcore.study.errors import StudyError
from riskcore.study.formulas.functions import FUNCTIONS
from riskcore.study.model import Event, Study
from riskcore.study.validation import checked, problems
from tests.awkward import AWKWARD
from tests.builders import rated, tree

ODD = (
    *("_x0041_", "_x005F_x0041_", "x005F_", "_x0041\x07", "a\nb", "a\r\nb", "a\rb", "a\tb", "a  b"),
    *("a\x07b", "a\x1eb", "a\x85b", "a\u2028b", "a\uffffb", "a\u00a0b", "=1", "'=1", "a=b", "-5"),
    *('"', "a|b", "<a>&", "1.10", "007", "1e3", "TRUE", "#N/A", "🔥", "Çığ", "Total", "n/a", "2/3"),
)


def with_texts(study, rewrite):
    """Each name and free text changed, the same way wherever it stands."""
    fields = {"id", "description", "category", "role", "group", "owner", "note", "name", "title"}
    fields |= {"unit", "stage", "factor", "run", "label", "currency", "summary", "organisation"}
    fields |= {"briefing_title", "credit", "period", "fuel", "subcategory", "level"}
    study = study.but(parameters=[], events=[e.but(expression="") for e in study.events])
    study = study.but(events=[e.but(probability=0.1) if e.id == "E" else e for e in study.events])
    new = {}

    def collect(value, key=""):
        if isinstance(value, dict):
            for name, inner in value.items():
                collect(inner, name)
                if key in ("branches", "demand", "attributes"):
                    new.setdefault(name, rewrite(name))
        elif isinstance(value, list):
            for inner in value:
                collect(inner, key)
        elif isinstance(value, str) and value and key in fields:
            new.setdefault(value, rewrite(value))

    def changed(value, key=""):
        if isinstance(value, dict):
            return {new.get(name, name): changed(inner, name) for name, inner in value.items()}
        if isinstance(value, list):
            return [changed(inner) for inner in value]
        if value == "" and key in fields - {"name", "level", "category", "stage"}:
            return rewrite(key)
        return new.get(value, value) if isinstance(value, str) else value

    collect(document := study.model_dump(mode="json"))
    return Study.model_validate(changed(document))


def back(study, suffix):
    content, notes = study_bytes(study, suffix)
    return read_files({f"s{suffix}": content}, "s").study, notes


@pytest.mark.parametrize("seed", range(24))
def test_awkward_text_in_every_field_survives_each_format(tmp_path, seed):
    rng = random.Random(seed)
    base = AWKWARD[("dependent", "bow-tie", "methods", "markup")[seed % 4]]
    odd = [text for text in ODD if "=" not in text or seed % 4 > 1]  # a bow-tie's ids hold no =
    study = checked(
        with_texts(base, lambda t: rng.choice([t + rng.choice(odd), rng.choice(odd) + t]))
    )
    for suffix in (".json", ".xlsx", ".zip"):
        assert back(study, suffix) == (study, [])
    assert (write_study(study, tmp_path / "s"), read_study(tmp_path / "s").study) == ([], study)
    ours, theirs = (riskcore.analyze(s)["top"] for s in (study, back(study, ".xml")[0]))
    assert (theirs["id"], theirs["probability"]) == (ours["id"], pytest.approx(ours["probability"]))


def with_ids(events, experts=("E1", "E2")):
    study = rated(tree(T="OR A B", A=None, B=None, C=0.1), [1, 2], A="H L", B="M VH")
    names = dict(zip("ABC", events, strict=True))
    study = edits.with_events(study, [e.but(id=names.get(e.id, "T")) for e in study.events], names)
    people = dict(zip(("E1", "E2"), experts, strict=True))
    study = edits.with_experts(study, [x.but(id=people[x.id]) for x in study.experts], people)
    return study.but(
        events=[e.but(key="") for e in study.events],
        experts=[x.but(key="") for x in study.experts],
        measures=[{"id": "M", "cost": 1.125, "reductions": {events[0]: 0.5, events[1]: 0.25}}],
        common_causes=[{"id": "CC", "members": events[:2], "beta": 0.1}],
    )


@pytest.mark.parametrize("suffix", WRITTEN)
@pytest.mark.parametrize(
    "study",
    [
        with_ids(("a", "A", "А"), ("e", "E")),
        with_ids(("A", "B", "A B")),
        with_ids(("A\nB", "A B", "A")),
        with_ids(("1", "1.0", "1.00"), ("1.0", "1")),
        with_ids(("a=1", "=", "a-1")),
        with_ids(("event", "id", "expert"), ("Expert", "rating")),
    ],
    ids=range(6),
)
def test_ids_that_look_alike_or_like_headings_stay_apart(study, suffix):
    if suffix != ".xml":
        assert back(study, suffix) == (study, [])
    else:
        ours, theirs = (riskcore.analyze(s)["top"] for s in (study, back(study, suffix)[0]))
        assert theirs["probability"] == pytest.approx(ours["probability"])


def test_cells_longer_than_excel_holds_come_back_whole():
    causes = {f"Component-{number:05}": 1e-4 for number in range(3000)}
    study = tree(T="OR " + " ".join(causes), **causes)
    study = edits.with_settings(study, summary="word " * 9000 + "\x07" * 9000 + "🔥" * 20000)
    content, notes = study_bytes(study, ".xlsx")
    assert (read_files({"s.xlsx": content}, "s").study, notes) == (study, [])
    cells = (c for s in load_workbook(io.BytesIO(content)) for row in s.values for c in row)
    assert max(len(str(cell).encode("utf-16-le")) // 2 for cell in cells) <= 32767


def test_what_a_format_cannot_hold_is_refused_or_said(tmp_path):
    study = tree(T="OR A B", A=0.1, B=0.2)
    with pytest.raises(StudyError, match="cannot hold the study"):
        write_study(edits.change_event(study, "A", description="a\0b"), tmp_path / "s")
    assert not (tmp_path / "s").exists()
    with pytest.raises(StudyError, match="In the accidents table"):
        back(study.but(accidents=[{"id": "1", "attributes": {"date (continued 2)": "x"}}]), ".zip")
    study = edits.change_event(
        edits.change_event(study, "A", category="Human"), "B", category="human"
    )
    assert "category “human” would read back as category “Human”" in back(study, ".xlsx")[1][0]
    assert "one plain line" in back(edits.with_settings(study, title="a\nb"), ".xml")[1][0]


def random_formula(rng, depth=2):
    if not depth or rng.random() < 0.3:
        return rng.choice(["0", "1e-3", "0.05", "0.2", "0.5", "0.95", "1", "2", "3", "10"])
    name = rng.choice([*FUNCTIONS, *[name for name in FUNCTIONS if "deviate" in name] * 6])
    count = rng.randint(FUNCTIONS[name].fewest, min(FUNCTIONS[name].most, 4))
    return f"{name}({', '.join(random_formula(rng, depth - 1) for _ in range(count))})"


def valid_formulas(seed):
    rng = random.Random(seed)
    while True:
        formula = random_formula(rng)
        if "(" in formula and not any(problems(Study(events=[Event(id="A", expression=formula)]))):
            yield formula


@pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")
def test_an_export_says_so_when_scram_refuses_it(tmp_path):
    def verdicts(formula):
        notes = write_study(Study(events=[Event(id="A", expression=formula)]), tmp_path / "m.xml")
        command = ["scram", "--validate", "--probability", "true", tmp_path / "m.xml"]
        is_refused = bool(subprocess.run(command, capture_output=True, check=False).returncode)
        return is_refused, any("SCRAM will refuse" in note for note in notes)

    for wide, narrow in (
        ("lognormal-deviate(0.05, 10, 0.95)", "lognormal-deviate(0.03, 10, 0.95)"),
        ("normal-deviate(0.1, 0.02)", "normal-deviate(0.1, 0.016)"),
        ("beta-deviate(1, 3)", "beta-deviate(1, 30)"),
        ("gamma-deviate(0.1, 0.5)", "gamma-deviate(0.1, 0.1)"),
        ("uniform-deviate(0.1, 0.1)", "uniform-deviate(0.1, 0.2)"),
        ("div(5, system-mission-time())", "div(system-mission-time(), 9000)"),
        ("exponential(normal-deviate(1e-5, 3e-6), 10)", "exponential(1e-5, 10)"),
    ):
        assert (verdicts(wide), verdicts(narrow)) == ((True, True), (False, False)), wide
    for formula in islice(valid_formulas(1), 60):
        assert verdicts(formula) != (True, False), formula


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize("name", ["dependent", "bow-tie", "methods"])
def test_reports_take_control_characters_in_every_text(name, suffix):
    study = checked(with_texts(AWKWARD[name], lambda text: f"{text}\0\x07\x0b\x1f\uffff[/]x"))
    assert write_report(Subject(study, None, "test"), f"r.{suffix}")[0]
