"""A tree in which some figures are known, and the others are left to the panel."""

import pytest

from riskcore.formats import files
from riskcore.formats.recognition.first_scale import with_stated_scale

SHEET = """No.,What goes wrong,Logic,Known figure
1,Books are ruined,OR,
1.1,Leak soaks the shelves,AND,
1.1.1,Gutter overflows,,1 in 5 years
1.1.2,Sensor fails,,5%
1.1.3,Alarm fails,,tbc
1.1.4,Guard misses it,,?
1.2,Sprinkler goes off,,2%
"""


def read():
    return files.read_files({"tree.csv": SHEET.encode()}, "study")


def test_cells_left_open_do_not_hide_the_column_of_figures():
    reading = read()
    events = {event.id: event for event in reading.study.events}
    assert events["1.1.1"].frequency == pytest.approx(0.2)
    assert events["1.1.2"].probability == 0.05
    assert "“tbc”" in str(reading.cautions)


def test_a_typed_chance_takes_a_kind_only_where_that_keeps_its_meaning():
    study, told = with_stated_scale(read().study)
    kinds = {event.id: event.kind for event in study.events}
    assert (kinds["1.1.2"], kinds["1.2"]) == ("on-demand", "")
    assert "“Sensor fails”" in told
