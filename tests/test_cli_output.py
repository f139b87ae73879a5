"""What the command line prints, and where it writes, as on Windows and macOS."""

import errno
import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import riskcore
from riskcore import cli
from riskcore.cli import output
from riskcore.tree.progress import progress

NAME = "Área şalter 泵"


@pytest.fixture
def study(tmp_path):
    (folder := tmp_path / "study").mkdir()
    rows = f"id,name,parent,gate,probability\nT,{NAME},,OR,\nA,Pump,T,,0.0000084\nB,Seal,T,,0\n"
    (folder / "events.csv").write_text(rows, encoding="utf-8")
    return folder


@pytest.fixture
def redirected(monkeypatch, tmp_path):
    """Standard output as Windows opens it: in the ANSI code page."""
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    monkeypatch.setattr(output, "_console_code_page", lambda: 850)

    def run(kind, *arguments):
        source, sink = os.pipe() if kind == "pipe" else [tmp_path / "out.txt"] * 2
        with open(sink, "w", encoding="cp1252") as stream, monkeypatch.context() as patch:  # noqa: PTH123
            patch.setattr(sys, "stdout", stream)
            assert cli.main(list(map(str, arguments))) == 0
        with open(source, "rb") as written:  # noqa: PTH123
            return written.read()

    return run


def test_a_file_gets_every_letter(redirected, study):
    text = redirected("file", "analyze", study).decode()
    assert text.startswith("\ufeff")
    assert NAME in text
    assert "8.4 × 10⁻⁶" in text


def test_a_pipe_gets_plain_figures_and_word_of_each_letter_that_it_lacks(capsys, redirected, study):
    text = redirected("pipe", "analyze", study).decode("cp850")
    assert "8.4e-6" in text
    assert "Área \\u015falter \\u6cf5" in text
    assert "?" not in text
    assert "written as codes" in capsys.readouterr().err


@pytest.mark.parametrize("kind", ["file", "pipe"])
def test_json_is_the_same_in_every_code_page(redirected, study, kind):
    top = json.loads(redirected(kind, "analyze", study, "--json").decode("ascii"))["top"]
    assert top["probability"] == pytest.approx(8.4e-6)


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("1.2 × 10⁻¹³ to 3 × 10¹⁵", "1.2e-13 to 3e15"),
        ("−5 kW/m² ≤ 10⁻³", "-5 kW/m^2 <= 10^-3"),
        ("A  8.4 × 10⁻⁶  B", "A      8.4e-6  B"),
    ],
)
def test_figures_in_a_code_page(text, plain):
    assert output.spelled(text, "cp1252") == plain


class Failing(io.StringIO):
    def __init__(self, number):
        super().__init__()
        self.number = number

    def write(self, text):
        raise OSError(self.number, os.strerror(self.number))


@pytest.mark.parametrize(("number", "code"), [(errno.EINVAL, 0), (errno.ENOSPC, 2)])
def test_a_closed_pipe_is_no_fault_but_a_full_disk_is(command, study, monkeypatch, number, code):
    monkeypatch.setattr(sys, "stdout", Failing(number))
    found, _, error = command("analyze", study)
    assert (found, "incomplete" in error) == (code, bool(code))


def test_work_goes_on_when_nobody_reads_the_notes(command, study, monkeypatch):
    monkeypatch.setattr(sys, "stderr", Failing(errno.EINVAL))
    code, out, _ = command("analyze", study, "--missing-gates", "OR")
    assert (code, NAME in out) == (0, True)
    assert command("analyze", study / "absent")[0] == 2


@pytest.mark.parametrize(("flag", "code"), [("--help", 0), ("--wrong", 2)])
def test_python_ends_quietly_on_a_closed_pipe(flag, code):
    source, sink = os.pipe()
    os.close(source)
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONUNBUFFERED"}
    run = [sys.executable, "-m", "riskcore", flag]
    assert subprocess.call(run, stdout=sink, stderr=sink, env=environment) == code
    os.close(sink)


@pytest.mark.parametrize("is_terminal", [True, False])
def test_progress(capsys, monkeypatch, is_terminal):
    monkeypatch.setattr(output, "monotonic", iter([0, 0.2, 4, 6, 8, 17]).__next__)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    with output.showing_progress():
        for step in range(1, 6):
            progress("Solving", step / 10)
    assert capsys.readouterr() == (
        "",
        "".join(f"\rSolving ... {n}0%" for n in range(2, 6)) + f"\r{' ' * 15}\r"
        if is_terminal
        else "riskcore: Solving ... 30%\nriskcore: Solving ... 50%\n",
    )


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "line",
    [
        "report Study.xlsx -o study.xlsx",
        "convert Study.xlsx study.xlsx",
        "convert Study.xlsx link.xlsx",
        "report study -o house.docx --template House.docx",
        "report study -o house.docx --logo House.docx",
        "report study -o study/ratings.xlsx",
        "convert study linked",
        "convert study/events.csv study",
        "convert study/events.csv study/events.csv",
        "report book -o book/Plant.xlsx",
        "report book -o book/report.xlsx",
        "convert model.xml part.xml",
    ],
)
def test_no_output_replaces_or_joins_an_input(command, study, tmp_path, monkeypatch, line):
    monkeypatch.chdir(tmp_path)
    Path("book").mkdir()
    for name in ("Study.xlsx", "part.xml"):
        riskcore.save(riskcore.load(study), name)
    Path("model.xml").write_text('<opsa-mef><include file="part.xml"/></opsa-mef>')
    Path("House.docx").write_text("house style")
    # One file under two names, as on a disk that ignores letter case.
    for name, alias in (("Study.xlsx", "study.xlsx"), ("House.docx", "house.docx")):
        if not Path(alias).exists():
            os.link(name, alias)
    os.link("Study.xlsx", "book/Plant.xlsx")
    Path("link.xlsx").symlink_to("Study.xlsx")
    Path("linked").symlink_to("study")
    before = contents(tmp_path)
    code, _, error = command(*line.split())
    assert (code, contents(tmp_path)) == (2, before)
    assert "would replace" in error or "read as part of the study" in error


def test_a_report_may_lie_beside_the_tables_and_be_renewed(command, analyze, study):
    for name in ("report.xlsx", "report.xlsx", "report.html"):
        assert command("report", study, "-o", study / name)[0] == 0
    assert command("convert", study, study / "copy.json")[0] == 0
    assert analyze(study)["top"]["probability"] == pytest.approx(8.4e-6)


def test_a_workbook_that_holds_one_of_the_tables_is_not_replaced(command, landfill_folder):
    from openpyxl import Workbook

    (book := Workbook()).active.title = "ratings"
    for line in (landfill_folder / "ratings.csv").read_text("utf-8-sig").splitlines():
        book.active.append(line.split(","))
    book.save(path := landfill_folder / "panel.xlsx")
    (landfill_folder / "ratings.csv").unlink()
    assert "would replace the study" in command("report", landfill_folder, "-o", path)[2]


def test_converting_in_place_keeps_each_original(command, study):
    original = (study / "events.csv").read_bytes()
    for kept in ("study.bak", "study.bak2"):
        code, _, error = command("convert", study, study)
        assert (code, kept in error) == (0, True)
    assert (study.with_name("study.bak") / "events.csv").read_bytes() == original
