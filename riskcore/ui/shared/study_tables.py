"""What the pages of optional methods share: their empty state, and editors for their tables."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from riskcore.content.headings import heading
from riskcore.formats.tables import TABLES
from riskcore.sheets.cells import Row, Sheet
from riskcore.sheets.ledger import Ledger
from riskcore.study.bowtie.rules import without_lost_evidence
from riskcore.study.errors import refuse
from riskcore.study.model import Study
from riskcore.ui.shared import widgets
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.table_editor import table_editor


def empty_state(
    purpose: str, sample: str, start: Callable[[Study], Study] | None = None, label: str = ""
) -> None:
    tab = current()
    widgets.answer(purpose)
    with widgets.row():
        if start:
            widgets.edit_button(label, start, label.replace("Start", "Started"), type="primary")
        widgets.button(
            f"Open the {sample.replace('hong-kong', 'Hong Kong')} sample",
            lambda: tab.open(tab.store.get(f"sample-{sample}")),
        )


def table(name: str, labels: Mapping[str, Any] | None = None, most_rows: int = 6) -> None:
    """Edit one of the study's tables as a file holds it. A label can be (label, help)."""
    study, layout = current().study, TABLES[name]
    header = layout.header(study)

    def column(key: str) -> Any:
        label = (labels or {}).get(key, heading(key) if key in layout.columns else key)
        label, tip = label if isinstance(label, tuple) else (label, None)
        if key in layout.choices:
            return st.column_config.SelectboxColumn(
                label, help=tip, options=list(layout.choices[key])
            )
        return st.column_config.TextColumn(label, help=tip)

    def apply(base: Study, rows: list[Row], _renamed: dict[str, str]) -> Study:
        ledger = Ledger(places={(name, ""): "The table"})
        edited = layout.read(base, Sheet(header, rows), ledger)
        refuse(ledger.problems)
        return without_lost_evidence(edited)

    table_editor(name, {key: column(key) for key in header}, apply, most_rows=most_rows)
