"""Which version the briefing is compared with, if nobody says."""

from riskcore.store.versions import Versions
from riskcore.study.edits import change_event, with_settings
from tests.builders import tree
from tests.ui.test_pages import opened, views

BRIEFING = "pages/present/briefing.py"


def box(app, label):
    return next(own for own in app.selectbox if own.label.startswith(label))


def compared(app):
    return "".join(own.value for own in app.markdown if "What has changed" in own.value)


def test_the_last_version_that_differs_or_what_was_just_compared(store):
    revision = store.create(tree(T="AND A B", A=0.1, B=0.2), "Created")
    versions = Versions(store.database, revision.study_id)
    for name, chance in (("First", 0.2), ("Last year", 0.3)):
        versions.name(revision.number, name)
        revision = store.save(revision, change_event(revision.study, "A", probability=chance), "A")
    versions.name(revision.number, "Final")
    store.save(revision, with_settings(revision.study, approved_by="Manager", budget=5), "Signed")
    app = opened(revision.study_id, BRIEFING)
    assert "“Last year”, the estimate rises from 4.0% to 6.0%" in compared(app).replace("\\", "")
    assert not compared(box(app, "Compare with").set_value("").run().run())
    views(app.switch_page("pages/study/studies.py").run())[0].set_value("Compare").run()
    box(app, "Before").set_value(f"version {versions.listing()[-1].number}").run()
    app.switch_page(BRIEFING).run().run()
    assert "“First”, the estimate rises from 2.0% to 6.0%" in compared(app).replace("\\", "")
