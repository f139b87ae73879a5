"""The check's findings, above the result on every page that shows one."""

import streamlit as st

from riskcore.analysis.check import Check, Finding, dismiss, reopen
from riskcore.content.wording import counted
from riskcore.methods import check_study
from riskcore.sheets.ledger import without_flags
from riskcore.ui.shared import navigation, results, widgets
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.text import plain

# More would push the result itself off a projector.
_ALWAYS_SHOWN = 2


def findings() -> Check:
    tab = current()
    rounds = [held for held in tab.workshops.rounds(tab.revision.study_id) if held.closed_at]
    analysis = results.analysis()
    return results.derived(
        "check",
        lambda: check_study(tab.study, analysis, rounds),
        (tab.study, len(rounds), analysis),
    )


def show_findings(page: str) -> None:
    """While a study is being built, its loose ends are listed only where they can be tied."""
    check = findings()
    found = [f for f in check.open if check.analysis or not check.study.events or _page(f) == page]
    for number, finding in enumerate(found[:_ALWAYS_SHOWN]):
        _show(finding, number, page)
    if rest := found[_ALWAYS_SHOWN:]:
        with st.expander(f"{len(rest):,} more to check", icon=":material/warning:"):
            for number, finding in enumerate(rest, start=_ALWAYS_SHOWN):
                _show(finding, number, page)
            # Below the list, so that each has been in sight.
            if len(imported := [f for f in found if f.kind == "import"]) > 1:
                label = f"Dismiss the {len(imported):,} findings of the import"
                _offer_dismissal(label, imported, f"findings-{abs(hash(str(imported)))}")


def show_dismissed() -> None:
    if found := findings().dismissed:
        with st.expander(f"{counted(len(found), 'finding')} dismissed as intended"):
            for number, finding in enumerate(found):
                with widgets.row("center", wrap=False):
                    st.markdown(plain(f"{finding.message} {finding.reason}"), width="stretch")
                    widgets.edit_button(
                        "Show again",
                        lambda study, own=finding: reopen(study, own),  # type: ignore[misc]
                        f"Reopened a finding: {finding.kind}",
                        key=f"reopen-finding-{number}",
                    )


def _page(finding: Finding) -> str:
    return navigation.PAGE_OF_TABLE[finding.table]


def _show(finding: Finding, number: int, page: str) -> None:
    # By its text, so that a second click cannot land on the finding that takes its place.
    key = f"finding-{number}-{abs(hash(finding.message))}"
    with widgets.row("center", key=key, wrap=False, gap="xsmall"):
        mend = without_flags(finding.mend)
        text = f":material/warning: **{plain(finding.message)}** {plain(mend)}"
        st.markdown(text, width="stretch")
        if _page(finding) != page:
            navigation.link(_page(finding))
        _offer_dismissal("Dismiss", [finding], key)


def _offer_dismissal(label: str, found: list[Finding], key: str) -> None:
    tab = current()

    def intended() -> None:
        study, reason = tab.study, st.session_state[f"{key}-reason"]
        for finding in found:
            study = dismiss(study, finding, reason)
        what = counted(len(found), "finding") if found[1:] else "a finding"
        tab.commit(study, f"Dismissed {what}: {found[0].kind}")

    with st.popover(label, type="tertiary"), st.form(f"{key}-form", border=False, width=380):
        st.text_input("Why is it intended? Reports show your reason.", key=f"{key}-reason")
        widgets.submit("Dismiss as intended", intended, type="secondary")
