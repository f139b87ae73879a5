"""Whatever a file holds is used, or named with its place."""

import csv
import io
import json
import random
import re
import zipfile

import openpyxl
import pytest
from openpyxl import load_workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.comments import Comment
from openpyxl.styles import Font

import riskcore
from riskcore.formats.files import read_files, read_study, study_bytes
from riskcore.formats.workbook import example, write_workbook
from riskcore.sheets import columns
from riskcore.sheets.ledger import Ledger
from riskcore.store.folders import APP_FOLDER
from riskcore.study import edits
from riskcore.study.errors import StudyError
from riskcore.study.model import Round
from riskcore.workshop.rating_form import read_forms, write_form
from tests.awkward import AWKWARD
from tests.formats.test_other_tools import EXPRESSIONS, GALILEO, PARAMETER, model
from tests.formats.test_tables import CLEAN, EXPECTED, read, workbook_of

STRAYS = ("zebra", "0.4321", "7")
STUDIES = [example(), *(AWKWARD[name] for name in ("dependent", "bow-tie", "methods", "markup"))]


def outcome(files):
    """The study, or None if refused; and everything that was said."""
    try:
        reading = read_files(files, "study")
    except StudyError as error:
        return None, str(error)
    return reading.study, "\n".join([*reading.notes, *map(str, reading.cautions)])


def assert_accounted(before, after, stray):
    (study, said), (new_study, now_said) = outcome(before), outcome(after)
    assert study is not None
    assert new_study != study or (now_said != said and stray in now_said), after


def edited(content, change):
    change(workbook := load_workbook(io.BytesIO(content)))
    workbook.save(buffer := io.BytesIO())
    return buffer.getvalue()


def repacked(content, old, new):
    archive = zipfile.ZipFile(io.BytesIO(content))
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as copy:
        for name in archive.namelist():
            copy.writestr(name, re.sub(old, new, archive.read(name)))
    return buffer.getvalue()


def cautions(files):
    return "\n".join(map(str, read_files(files, "study").cautions))


@pytest.mark.parametrize("number", range(len(STUDIES)))
def test_a_stray_value_in_a_csv_table_changes_the_study_or_is_named(number):
    rng = random.Random(number)
    archive = zipfile.ZipFile(io.BytesIO(study_bytes(STUDIES[number], ".zip")[0]))
    files = {name: archive.read(name) for name in archive.namelist()}
    if number == 0:  # the layouts that Riskcore reads, but does not write
        files["events.csv"] = b"id,gate,parent,\nT,OR\nG,OR,T\nBE1,,T\nBE1,,G\nBE2,,G"
        files["ratings.csv"] = b"event,expert,rating\nBE1,E1,F\nBE2,E2,R"
    for _ in range(150):
        name, stray = rng.choice(list(files)), rng.choice(STRAYS)
        rows = [[], *csv.reader(io.StringIO(files[name].decode("utf-8-sig"))), [], []]
        row, column = rng.choice(rows), rng.randrange(len(rows[1]) + 2)
        row += [""] * (column + 1 - len(row))
        if row[column].removesuffix(".0") != stray:
            row[column] = stray
            csv.writer(text := io.StringIO()).writerows(rows)
            assert_accounted(files, {**files, name: text.getvalue().encode()}, stray)


@pytest.mark.parametrize("seed", range(30))
def test_a_stray_value_in_a_workbook_changes_the_study_or_is_named(seed):
    rng, content = random.Random(seed), write_workbook(STUDIES[seed % len(STUDIES)])
    stray = rng.choice(STRAYS[:2])

    def put(workbook):
        sheet = rng.choice(workbook.worksheets) if seed % 10 else workbook.create_sheet("More")
        sheet.insert_rows(1, rng.randrange(2))
        cell = sheet.cell(rng.randint(1, sheet.max_row + 2), rng.randint(1, sheet.max_column + 2))
        if seed % 4:
            cell.value = stray
        else:
            cell.comment = Comment(stray, "")

    assert_accounted({"s.xlsx": content}, {"s.xlsx": edited(content, put)}, stray)


GROUP = (
    '<define-CCF-group name="G" model="beta-factor"><members><basic-event name="m"/><basic-event '
    'name="n"/></members><distribution><float value="0.1"/></distribution><factor level="2"><float '
    'value="0.2"/></factor></define-CCF-group><define-house-event name="h"><constant value="true"/>'
    "</define-house-event>"
)


@pytest.mark.parametrize("expression", [EXPRESSIONS[n][0] for n in (0, 3, 4, 11)], ids=range(4))
def test_a_stray_value_anywhere_in_open_psa_changes_the_study_or_is_named(expression):
    text = model(more=PARAMETER + GROUP, first=expression)
    text = re.sub(r"<([\w-]+)([^<>]*)/>", r"<\1\2></\1>", text)
    strays = ("zebra", '<float value="0.4321"/>', "<label>zebra</label>", "<!-- zebra -->")
    strays += ('<attributes><attribute name="x" value="zebra"/></attributes>', "<zebra/>")
    for tag in re.finditer(r"<[^<>]*>", text.removesuffix("</opsa-mef>")):
        changes = [(tag.end(), stray) for stray in strays]
        if not tag[0].startswith("</"):
            changes += [(tag.end() - 1, f' {name}="zebra"') for name in ("x", "unit", "role")]
        for at, stray in changes:
            after = {"m.xml": (text[:at] + stray + text[at:]).encode()}
            assert_accounted(
                {"m.xml": text.encode()}, after, "0.4321" if "0.4" in stray else "zebra"
            )


def test_a_stray_value_anywhere_in_galileo_changes_the_study_or_is_named():
    text = GALILEO.replace("// a comment", "").replace("/* and */", "")
    for gap in re.finditer(r"\s|$|(?=;)", text):
        for stray in ("zebra", "zebra;", "zebra=1", "dorm=0.4321", "/* zebra", "/* zebra */"):
            after = {"m.dft": f"{text[: gap.start()]} {stray} {text[gap.start() :]}".encode()}
            assert_accounted({"m.dft": text.encode()}, after, stray.strip("/*; "))


@pytest.mark.parametrize("folder", sorted((APP_FOLDER / "sample_data").iterdir()), ids=str)
def test_samples_give_no_cautions(folder):
    assert read_study(folder).cautions == []


TREE = [["id", "gate", "parent", "probability"], ["T", "OR"], ["A", None, "T", 0.1]]
TREE += [["B", None, "T", 0.2]]
PART_STRUCK = CellRichText("0.", TextBlock(InlineFont(strike=True), "2"))


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda s: setattr(s.row_dimensions[4], "hidden", True), "Rows that are hidden.*“B” in A4"),
        (lambda s: s.column_dimensions.group("C", "D", hidden=True), "hidden.*C1.*D1"),
        (lambda s: setattr(s, "sheet_state", "hidden"), "This sheet is hidden"),
        (lambda s: setattr(s["A4"], "font", Font(strike=True)), "struck.*“B” in A4"),
        (lambda s: setattr(s["D4"], "value", PART_STRUCK), "struck.*“0.2” in D4"),
        (lambda s: setattr(s["D4"], "comment", Comment("Per month", "")), "“Per month” in D4"),
        (lambda s: (s.insert_rows(1), s.cell(1, 1, "All in %")), "above the header.*in A1"),
        (lambda s: [s.cell(6, n, t) for n, t in ((1, "expert"), (2, "weight"))], "row 6: A second"),
        (lambda s: [s.cell(n, 5, t) for n, t in ((1, "MTBF"), (3, 5), (4, 6))], "“MTBF”.*E3.*E4"),
    ],
)
def test_what_a_sheet_hides_or_adds_gives_one_caution(change, said):
    content = edited(workbook_of(events=TREE)["study.xlsx"], lambda book: change(book["events"]))
    reading = read_files({"s.xlsx": content}, "s")
    assert riskcore.analyze(reading.study)["top"]["probability"] == pytest.approx(1 - 0.9 * 0.8)
    (caution,) = reading.cautions
    assert re.search(f"sheet events.*{said}", str(caution))


def test_a_formula_with_a_stored_zero_is_doubted_only_if_the_workbook_says_so():
    content = workbook_of(events=[*TREE, ["C", None, "T", "=D3*2"]])["study.xlsx"]
    content = repacked(content, rb"</f><v ?(/>|></v>)", b"</f><v>0</v>")
    assert re.search("formulas are yet to be calculated.*“0” in D5", cautions({"s.xlsx": content}))
    assert not cautions({"s.xlsx": repacked(content, b'fullCalcOnLoad="1"', b"")})


def test_the_id_1_10_is_not_merged_with_1_1():
    causes = [[float(f"1.{n}"), None, 1, 0.01] for n in range(1, 21)]
    reading = read_files(workbook_of(events=[TREE[0], [1, "OR"], *causes]), "s")
    assert riskcore.analyze(reading.study)["top"]["probability"] == pytest.approx(1 - 0.99**20)
    assert "“1.10” and “1.20”" in str(*reading.cautions)
    assert "read as one event" in cautions(workbook_of(events=[*TREE, TREE[-1]]))


def test_inputs_may_go_on_in_the_next_cells():
    events = "id,probability,gate,inputs\nT,,2/3,A,B,C\nA\nB\nC,0.05"
    assert (read(events=events).study, read(events=events).cautions) == (EXPECTED, [])


@pytest.mark.parametrize(
    "tables",
    [
        {"experts": "id,Weighting score\nE1,2\nE2,1"},
        {"ratings": "ID,Start time,Email,Name,A,B\n1,9:00,none,E2,M,\n2,9:05,none,E1,H,VH"},
        {"ratings": "expert,event,rating,reason\nE1,A,H,Old\nE2,A,M,\nE1,B,VH,"},
        {"events": "Our tree\n" + CLEAN["events"].replace("\nC", "\n\nID,Gate\nC")},
    ],
)
def test_what_is_understood_or_harmless_gives_no_caution(tables):
    assert (read(**tables).study, read(**tables).cautions) == (EXPECTED, [])


def test_a_surveys_row_number_is_not_the_expert():
    ratings = "ID,Start time,Name,A,B\n1,9:00,2,M,\n2,9:05,1,H,VH"
    experts = "id,weight\n1,2\n2,1"
    assert read(experts=experts, ratings=ratings).study.ratings["A"] == {"1": "H", "2": "M"}
    anonymous = read(experts=experts, ratings="ID,Start time,A,B\n1,9:00,M,\n2,9:05,H,VH")
    assert "only counts the responses" in str(*anonymous.cautions)


@pytest.mark.parametrize(
    ("tables", "said"),
    [
        ({"experts": "id,Seniority\nE1,2\nE2,1"}, "“Seniority” .* counts for nothing"),
        ({"ratings": "expert,event,rating,sureness\nE1,A,H,1\nE2,B,M,5"}, "“sureness”.*D2.*D3"),
        ({"data": "event,model,mean,sd,trials\nA,poisson,1,1,30"}, "row 2: “trials” is filled"),
        ({"scenarios": "scenario,kind,event,value\nS,remove,A,0.5"}, "“value” is filled for “S”"),
        ({"settings": "setting,value\nhorizon,10"}, "row 2: The setting “horizon” \\(“10”\\)"),
        ({"measures": "id,cost\nM,60.000"}, "“60.000” as 60000"),
        (
            {
                "events": "id,gate,inputs,,event,probability\nT,OR,A B\nA,,,,B,0.1\nB,,,,A,0.2",
                "ratings": "",
            },
            "second table seems to start at the column “event”",
        ),
    ],
)
def test_values_that_count_for_nothing_are_cautions(tables, said):
    assert re.search(said, "\n".join(map(str, read(**tables).cautions)))


def test_a_refused_row_does_not_make_its_other_cells_look_unread():
    with pytest.raises(StudyError) as refusal:
        read(facilities="id,capacity,2022,2023\nF,10,lots,8\nG,10,7,8")
    assert len(refusal.value.problems) == 1


def test_amounts_as_people_type_them():
    reading = read(
        settings='setting,value\nbudget,"£60,000"', measures='id,cost\nM,60k\nN,"1,500"\nO,1.125'
    )
    amounts = [reading.study.settings.budget, *(measure.cost for measure in reading.study.measures)]
    assert (amounts, reading.cautions) == ([60000, 60000, 1500, 1.125], [])
    assert "measures.csv: Riskcore read “60k” as 60000 and “1,500” as 1500." in reading.notes


@pytest.mark.parametrize("is_zipped", [False, True])
def test_each_file_of_a_folder_or_zip_is_read_or_named(tmp_path, is_zipped):
    group = workbook_of(Sheet1=[["id", "members", "beta"], ["CC", "A B", 0.1]])["study.xlsx"]
    files = {f"{name}.csv": text.encode() for name, text in CLEAN.items()}
    harmless = {"README.txt": b"Hello", "logo.png": b"x"}
    doubtful = {"copy.xlsx": write_workbook(example()), "links.ods": b"x", "old.json": b"{}"}
    files |= {"common_causes.xlsx": group, ".DS_Store": b"x", **harmless, **doubtful}
    files["more/x.dat"] = b"x"
    (path := tmp_path / "s").joinpath("more").mkdir(parents=True)
    with zipfile.ZipFile(tmp_path / "s.zip", "w") as archive:
        for name, content in files.items():
            (path / name).write_bytes(content)
            archive.writestr(name, content)
    reading = read_study(tmp_path / "s.zip" if is_zipped else path)
    assert reading.study.but(common_causes=[]) == EXPECTED != reading.study
    places = {
        re.split(r"/s(\.zip)?/", c.place)[-1].removesuffix("/x.dat") for c in reading.cautions
    }
    assert places == {*doubtful, "more"}
    assert all(name in " ".join(reading.notes) for name in harmless)


def test_the_template_retitled_is_clean_but_typing_on_its_guide_is_named():
    content = edited(write_workbook(example()), lambda book: book["settings"].cell(2, 2, "Ours"))
    assert outcome({"s.xlsx": content}) == (edits.with_settings(example(), title="Ours"), "")
    content = edited(content, lambda book: book["Read me"].cell(12, 1, "BE3 is 0.2 now"))
    assert "“BE3 is 0.2 now” in A12" in cautions({"s.xlsx": content})


def test_json_names_idle_values_and_refuses_keys_that_would_merge():
    document = json.loads(study_bytes(AWKWARD["dependent"], ".json")[0])
    document["data"][0]["age"] = 3
    assert "“age” is filled" in cautions({"s.json": json.dumps(document).encode()})
    document["ratings"]["A "] = {}
    assert "“A” appears twice" in outcome({"s.json": json.dumps(document).encode()})[1]


@pytest.mark.parametrize("cell", ["", "A6", "B6", "E6", "F6", "J6", "K7", "A20", "B3", "Scale!C2"])
def test_what_an_expert_writes_outside_the_answers_is_named(cell):
    study = example()
    held = Round(number=1, opened_at="2026-01-05T09:00", scale=study.scale)

    def fill(workbook):
        workbook["Your ratings"]["C6"] = "Remote"
        title, _, reference = cell.rpartition("!")
        if cell:
            workbook[title or "Your ratings"][reference] = "zebra"

    content = edited(write_form("s", study, held, study.experts[0]), fill)
    (form,) = read_forms({"f.xlsx": content}, "s", study, held)
    assert [answer.term for answer in form.answers] == ["R"]
    assert [f"“zebra” in {cell[-3:].strip('!')}" in text for text in form.unread] == [True] * bool(
        cell
    )


def test_a_table_of_numbers_names_its_other_sheets_and_margins():
    files = workbook_of(One=[["Run 4"], ["p"], [0.1, 0.9], [0.2]], Two=[["p"], [0.3]])
    sheet = columns.read_sheet(files["study.xlsx"], "s.xlsx", findings := Ledger())
    assert columns.numbers(sheet, "p") == [0.1, 0.2]
    said = " ".join([*findings.notes, *map(str, findings.cautions)])
    assert all(part in said for part in ("“Run 4” in A1", "“0.9” in B3", "“0.3” in A2"))


def book_with(change):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = "events"
    rows = [("id", "description", "gate", "inputs", "probability"), ("T", "", "2/2", "A B")]
    for row in [*rows, ("A", "Hose", "", "", 0.5), ("B", "Valve", "", "", 0.1)]:
        sheet.append(row)
    change(book)
    book.save(file := io.BytesIO())
    return file.getvalue()


def swapped_names(book):
    book.create_sheet("experts").append(["id"])
    book["experts"].append(["E1"])
    sheet = book.create_sheet("ratings")
    for row in [("event", "description", "E1"), ("A", "Valve", "L"), ("B", "Hose", "H")]:
        sheet.append(row)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda book: setattr(book["events"]["E3"], "number_format", '0.0"%"'), "“0.5” in E3"),
        (lambda book: setattr(book["events"]["E3"], "number_format", '0.0"E-3"'), "“0.5” in E3"),
        (lambda book: setattr(book["events"]["C2"], "value", "2oo2"), "1/2 if 2 must work"),
        (swapped_names, "“Valve” stands beside another's id"),
    ],
)
def test_a_doubt_outlasts_converting_and_loading(command, tmp_path, change, words):
    (tmp_path / "in.xlsx").write_bytes(book_with(change))
    command("convert", tmp_path / "in.xlsx", tmp_path / "out.json")
    with pytest.warns(UserWarning, match="in.xlsx") as told:
        riskcore.load(tmp_path / "in.xlsx")
    assert any(words in str(warning.message) for warning in told)
    study = riskcore.load(tmp_path / "out.json")
    assert any(words in warning for warning in riskcore.analyze(study)["warnings"])
    assert str(tmp_path) not in study.model_dump_json()
