"""What a release stored must open, whole, in every later one. Never rewrite tests/stored/."""

import json
import shutil
from pathlib import Path

import pytest

import riskcore
from riskcore.analysis.result import Analysis
from riskcore.formats.files import read_study, write_study
from riskcore.store.database import FILE_NAME, Database
from riskcore.store.joining import Joining
from riskcore.store.keeper import Keeper
from riskcore.store.meetings import Meetings
from riskcore.store.studies import Studies
from riskcore.store.workshops import Workshops
from riskcore.study.errors import StudyError

STORED = Path(__file__).parent.parent / "stored"
DOCUMENT = json.loads((STORED / "format-1.json").read_text(encoding="utf-8"))
PARTS = {name: part for name, part in DOCUMENT.items() if not name.startswith("format")}


def holds(found, stored):
    """A later format may add fields, but may lose none."""
    if isinstance(stored, dict):
        return all(name in found and holds(found[name], part) for name, part in stored.items())
    if isinstance(stored, list):
        return len(found) == len(stored) and all(map(holds, found, stored))
    return found == stored


def test_the_study_file_opens_whole():
    study = riskcore.load(STORED / "format-1.json")
    assert all(PARTS.values())
    assert holds(study.model_dump(mode="json"), PARTS)
    assert riskcore.analyze(study, top="Spill")["top"]["probability"] == pytest.approx(
        1 - 0.9 * 0.8
    )


@pytest.mark.parametrize("name", ["study.json", "study.xlsx", "study.zip"])
def test_every_part_survives_a_round_trip(tmp_path, name):
    study = riskcore.load(STORED / "format-1.json")
    riskcore.save(study, tmp_path / name)
    assert riskcore.load(tmp_path / name) == study


def test_the_database_opens_whole(tmp_path):
    shutil.copy(STORED / "format-1.sqlite", tmp_path / FILE_NAME)
    store = Studies(Database(tmp_path))
    (key,) = [listing.study_id for listing in store.listing()]
    assert holds(store.whole(store.get(key)).model_dump(mode="json"), PARTS)
    assert [store.get(key, number).study.ratings["A"]["E1"] for number in (1, 2)] == ["L", "M"]
    assert store.draft(key, "events").rows == [{"id": "P", "probability": "7"}]
    workshops = Workshops(store)
    assert workshops.current(key).number == 2
    assert workshops.follow("a-token-for-tests").study_id == key
    assert store.undo(store.get(key)).study.ratings["A"]["E1"] == "L"


def full_parts():
    """Every table and field that format 1 has gained since its first release."""
    document = json.loads((STORED / "format-1-full.json").read_text(encoding="utf-8"))
    return {name: part for name, part in document.items() if not name.startswith("format")}


def test_the_full_study_file_opens_whole(tmp_path):
    study = read_study(STORED / "format-1-full.json").study
    assert holds(study.model_dump(mode="json"), full_parts())
    # A leak at 2 a year, a valve at 0.1 and a detector tested yearly; or a rupture at 0.001.
    assert Analysis(study).figure == pytest.approx(2 * 0.1 * 0.024588 + 0.001, rel=1e-4)
    study = study.but(versions=())
    for name in ("study.xlsx", "study.zip"):
        write_study(study, tmp_path / name)
        assert read_study(tmp_path / name).study == study


def test_the_full_database_opens_whole(tmp_path):
    shutil.copy(STORED / "format-1-full.sqlite", tmp_path / FILE_NAME)
    store = Studies(Database(tmp_path))
    (key,) = [listing.study_id for listing in store.listing()]
    revision, workshops = store.get(key), Workshops(store)
    assert holds(store.with_versions(revision).model_dump(mode="json"), full_parts())
    meetings, joining = Meetings(workshops), Joining(workshops)
    meeting = meetings.place(revision).meeting
    assert (meeting.ever_asked, meeting.practice.number) == (("T",), -1)
    assert meetings.own_cards(key, "E1", "T") == ["Forklift hits the pipe"]
    assert joining.study_of("a-code-for-tests") == key
    assert [request.name for request in joining.waiting(key)] == ["Fitter"]
    assert workshops.follow("a-token-for-E2").study_id == key


def test_a_database_with_every_table_of_schema_2_opens_whole_and_sound(tmp_path):
    shutil.copy(STORED / "format-1-schema-2.sqlite", tmp_path / FILE_NAME)
    file, kept = STORED / "format-1-schema-2.json", Keeper(tmp_path)
    store, stored = Studies(kept.database), json.loads(file.read_text(encoding="utf-8"))
    del stored["format"], stored["format_version"]
    (key,) = [listing.study_id for listing in store.listing()]
    for study in (store.with_versions(store.get(key)), read_study(file).study):
        assert holds(study.model_dump(mode="json"), stored)
    assert (kept.notice(), [deleted.title for deleted in store.bin()]) == ([], ["In the bin"])
    assert store.draft(key, "events").rows == [{"id": "P", "probability": "7"}]
    assert store.database.preference("room port") == "8601"


def test_the_record_of_a_change_of_scale_opens_whole(tmp_path):
    study = read_study(STORED / "format-1-translated.json").study
    became = {word.earlier_word: word.became for word in study.translated_words if word.became}
    assert became == {"Low": "Remote", "Very high": "Frequent"}
    assert Analysis(study).figure == pytest.approx(1.001)
    write_study(study, tmp_path / "study.xlsx")
    assert read_study(tmp_path / "study.xlsx").study == study


def test_a_newer_file_is_refused_and_left_alone(tmp_path):
    file, text = tmp_path / "newer.json", json.dumps({**DOCUMENT, "format_version": 999})
    file.write_text(text)
    with pytest.raises(StudyError, match="format 999"):
        riskcore.load(file)
    assert file.read_text() == text
