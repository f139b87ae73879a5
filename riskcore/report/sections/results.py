"""The tree and the rankings."""

from dataclasses import replace
from itertools import islice

from riskcore.analysis.ranges import result_range
from riskcore.analysis.result import Analysis, known_figures
from riskcore.analysis.verdict import verdict
from riskcore.analysis.views import sentences, spread, standing, tables, units, verdicts
from riskcore.analysis.views.rankings import IN_BRIEF, category_bars, event_bars, leading
from riskcore.content.blocks import Block, Heading, Point, Section
from riskcore.content.charts import Picture
from riskcore.content.headings import METHOD_NAMES
from riskcore.content.tables import Table
from riskcore.content.wording import listed, shortened
from riskcore.drawing import look
from riskcore.drawing.outline import Node, unfold
from riskcore.drawing.svg import draw_parts
from riskcore.report.subject import Subject
from riskcore.study.graph import top_events
from riskcore.tree.importance import ranks

# The highest picture whose text still prints at 7 pt.
_PAGE_PX, _MOST_PAGES = 1090, 60
# A tree that those could never hold gets only its first few.
_MOST_NODES, _FEW_PAGES = 60 * _MOST_PAGES, 12
_LEADING, _CUT_SETS = 15, 200
_OVERLAP = (
    "A category's importance is the fall in risk without any of its events. Where causes of "
    "several categories act together, each is credited, so they add up to more than 100%."
)


def limits(subject: Subject) -> Section | None:
    if (found := verdict(analysis := subject.analysis)) is None:
        return None
    how = (
        "The study states these limits; Riskcore supplies none. The verdict is that of the "
        "estimate itself. An estimate on a limit counts as within it."
    )
    if found.draws:
        how += (
            f" Each chance is the share of {found.draws:,} draws above that limit. The same draws "
            "give the range, so the chances leave out any doubt that the range leaves out."
        )
    return Section("The limits", [how, verdicts.limit_table(analysis, found)])


def tree(subject: Subject) -> Section:
    analysis = subject.analysis
    root = unfold(subject.study, analysis.top.id)
    barriers = standing.chances(analysis)
    appearance = look.by_category(subject.study, {**analysis.figures, **barriers})
    parts: list[tuple[Node, Picture]] = []
    # For each part, those that lead to it.
    sources: dict[int, dict[str, None]] = {}
    is_vast = len(analysis.members) > _MOST_NODES
    pages, most_pages = 0.0, _FEW_PAGES if is_vast else _MOST_PAGES
    for part, picture in draw_parts(
        root, appearance, _PAGE_PX, "classic" if subject.has_classic_tree else None
    ):
        parts.append((part, picture))
        for node in part.walk():
            if node.is_folded and node.transfer:
                sources.setdefault(node.transfer, {})[str(len(parts))] = None
        if (pages := pages + picture.height_px / _PAGE_PX) >= most_pages:
            break
    figure = "its frequency if it occurs, and otherwise " * analysis.has_frequency
    blocks: list[Block] = [
        f"Each event is shown with {figure}its probability."
        + " A gate that is a barrier has its chance of being found failed." * bool(barriers)
        + " A triangle leads to the part with its number." * bool(sources)
    ]
    for number, (part, picture) in enumerate(parts, start=1):
        if sources:
            before = sources.get(number, {})
            origin = f", from part{'s' * (len(before) > 1)} {listed(before, 40)}" * bool(before)
            blocks.append(Heading(f"Part {number}{origin}: {shortened(part.event.label, 90)}"))
        blocks.append(picture)
    if max(sources, default=0) > len(parts):
        blocks.append(
            f"The drawing stops after part {len(parts)}. The Excel report has the whole tree."
        )
    return Section("The fault tree", blocks)


def rankings(subject: Subject) -> Section:
    analysis = subject.analysis
    values = [(name, analysis.figure_by(m)) for m, name in METHOD_NAMES.items()]
    heading = units.noun(analysis.figure).capitalize()
    lead = (sentences.with_range, sentences.at_least_once, sentences.leading_cause)
    blocks: list[Block] = [
        " ".join(filter(None, (sentence(analysis) for sentence in lead))),
        Table("The top event", [("Method", "text"), (heading, "probability")], values),
    ]
    if len(tops := top_events(subject.study)) > 1:
        rows = [
            [analysis.events[top].label, known_figures(subject.study, top).get(top)] for top in tops
        ]
        heading = units.nouns(figure for _, figure in rows).capitalize()
        blocks.append(
            Table("All top events", [("Top event", "text"), (heading, "probability")], rows)
        )
    if analysis.ranks:
        blocks += [
            event_bars(analysis, leading(analysis.basic_shares), IN_BRIEF),
            replace(tables.importance_table(analysis), printed_rows=_LEADING),
        ]
        blocks += [sentences.worths_note(analysis)] * analysis.has_frequency
    paths = analysis.critical_paths()
    blocks += [
        replace(tables.importance_table(analysis, of_gates=True), printed_rows=10),
        *filter(None, [standing.note(analysis)]),
        tables.category_table(analysis),
        *[_OVERLAP] * (sum(analysis.category_shares.values()) > 1.001),
        Heading("Combinations of causes"),
        sentences.cut_set_summary(analysis),
        replace(
            tables.cut_set_table(analysis, analysis.leading_cut_sets(_CUT_SETS)), printed_rows=10
        ),
        Heading("Routes to the top event"),
        sentences.path_summary(analysis, paths),
        replace(tables.path_table(analysis, paths), printed_rows=8),
    ]
    return Section("Rankings", blocks, _category_slide(analysis))


def _category_slide(analysis: Analysis) -> list[Point]:
    shares = dict(islice(analysis.category_shares.items(), 10))
    if len(shares) < 2 or max(shares.values()) <= 0:
        return []
    leaders = [f"“{shortened(name, 40)}”" for name, rank in ranks(shares).items() if rank == 1]
    which = listed(leaders, sentences.MOST_NAMES)
    finding = f"Causes classed as {which} matter most."
    detail = (
        "Causes from different categories can act together, so the bars may add up to over 100%."
    )
    return [
        Point(
            "Which category of cause?", finding, [detail], category_bars(analysis, shares, IN_BRIEF)
        )
    ]


def uncertainty(subject: Subject) -> Section | None:
    analysis, found = subject.analysis, result_range(subject.analysis)
    if found is None or subject.draws is None:
        return None
    blocks: list[Block | None] = [
        f"{spread.spread_summary(analysis, found)} This is from {len(subject.draws):,} draws of "
        "the events that have a distribution.",
        " ".join(spread.spread_notes(analysis, found)),
        spread.correlation_note(analysis),
        spread.spread_table(analysis, found),
        spread.histogram(
            {"Draws": subject.draws}, analysis.figure, mark=("Estimate", analysis.figure)
        ),
        Heading(spread.FIND_OUT),
        f"{spread.find_out_sentence(analysis, subject.leads)} {spread.FIND_OUT_EXPLAINED}",
        spread.find_out_chart(analysis, subject.leads),
        spread.find_out_table(analysis, subject.leads),
    ]
    if chart := spread.time_chart(analysis):
        blocks += [Heading("Over time"), chart]
    return Section("Uncertainty", list(filter(None, blocks)))
