"""The engine-room study's coded accidents."""

import pytest

from riskcore.analysis.sensitivity.equal_weights import spearman
from riskcore.methods.human_factors import model
from riskcore.store.folders import APP_FOLDER


def test_the_engine_room_figures(engine_room, analyze):
    levels = analyze(APP_FOLDER / "sample_data" / "engine-room")["hfacs"]["levels"].values()
    assert [level["count"] for level in levels] == [173, 70, 90, 75, 99]
    assert [level["share"] for level in levels] == pytest.approx(
        [0.3412, 0.1381, 0.1775, 0.1479, 0.1953], abs=5e-5
    )
    tally, rows = model.tally(engine_room), model.against_panel(engine_room)
    assert (tally.total, tally.accidents) == (507, 49)
    assert spearman([row.count for row in rows], [row.figure for row in rows]) == pytest.approx(
        0.825, abs=5e-4
    )
