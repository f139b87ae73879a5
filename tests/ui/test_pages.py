"""Every view of every page runs, on the samples and on awkward studies."""

import pytest
from streamlit.testing.v1 import AppTest

from riskcore.store.folders import APP_FOLDER
from riskcore.store.samples import samples
from riskcore.ui.shared.navigation import PAGES
from tests.awkward import AWKWARD

SCRIPTS = [f"pages/{script}" for group in PAGES.values() for script, _ in group.values()]


def opened(study_id, script=None):
    app = AppTest.from_file(APP_FOLDER / "app.py", default_timeout=120)
    app.query_params["study"] = study_id
    app.run()
    return app.switch_page(script).run() if script else app


def views(app):
    return [group for group in app.get("button_group") if group.label == "View"]


@pytest.mark.parametrize("name", [*samples(), *AWKWARD])
def test_every_view_runs_and_changes_nothing(store, name):
    study_id = name if name in samples() else store.create(AWKWARD[name], "Created").study_id
    before = store.listing()
    app = opened(study_id)
    for script in SCRIPTS:
        app.switch_page(script).run()
        for option in [None, *(views(app)[0].options[1:] if views(app) else [])]:
            if option:
                views(app)[0].set_value(option).run()
            assert not app.exception, (script, option, app.exception[0].stack_trace)
            assert not app.error, (script, option, app.error[0].value)
    assert store.listing() == before


def test_the_first_visit_shows_the_landfill_result():
    assert any("4.5%, about 1 in 22" in text.value for text in opened("").markdown)


def test_a_setting_changed_on_a_sample_is_saved_to_a_copy(store):
    app = opened("sample-landfill", "pages/results/importance.py")
    app.selectbox[0].set_value("rare-event").run()
    (copy,) = store.listing()
    assert store.get(copy.study_id).study.settings.method == "rare-event"
    assert any("above the exact" in text.value for text in app.markdown)
