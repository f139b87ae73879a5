"""The tree and the rankings."""

from dataclasses import replace
from itertools import islice

from riskcore.analysis.ranges import result_range
from riskcore.analysis.result import Analysis, known_figures
from riskcore.analysis.views import sentences, spread, tables, units
from riskcore.analysis.views.rankings import IN_BRIEF, category_bars, event_bars, leading
from riskcore.content.blocks import Block, Bullets, Heading, Point, Section
from riskcore.content.headings import METHOD_NAMES
from riskcore.content.tables import Table
from riskcore.content.wording import listed, shortened
from riskcore.drawing import look
from riskcore.drawing.outline import sheets
from riskcore.drawing.svg import draw_tree
from riskcore.report.subject import Subject
from riskcore.study.graph import top_events
from riskcore.tree.importance import ranks

_PAGE_PX, _NODES_ON_PAGE, _MOST_PARTS = (800, 900), 42, 60
_LEADING, _CUT_SETS = 15, 200


def tree(subject: Subject) -> Section:
    analysis = subject.analysis
    parts = list(islice(sheets(subject.study, analysis.top.id, _NODES_ON_PAGE), _MOST_PARTS + 1))
    appearance = look.by_category(subject.study, analysis.figures)
    figure = "its frequency if it occurs, and otherwise " * analysis.has_frequency
    blocks: list[Block] = [
        f"Each event is shown with {figure}its probability."
        + " A triangle continues in the part whose number is beside it." * (len(parts) > 1)
    ]
    for root, numbers in parts[:_MOST_PARTS]:
        if len(parts) > 1:
            blocks.append(
                Heading(f"Part {numbers[root.event.id]}: {shortened(root.event.label, 90)}")
            )
        badges = {gate: str(number) for gate, number in numbers.items() if number > 1}
        blocks.append(draw_tree(root, replace(appearance, badges=badges), frame=_PAGE_PX))
    if len(parts) > _MOST_PARTS:
        blocks.append(
            f"The drawing stops after {_MOST_PARTS} pages. The whole tree is under Inputs."
        )
    return Section("The fault tree", blocks)


def rankings(subject: Subject) -> Section:
    analysis = subject.analysis
    values = [(name, analysis.figure_by(m)) for m, name in METHOD_NAMES.items()]
    heading = units.noun(analysis.figure).capitalize()
    blocks: list[Block] = [
        f"{sentences.headline(analysis)} {sentences.at_least_once(analysis)}".strip(),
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
    stories = [sentences.path_story(analysis, path) for path in paths[:8]]
    blocks += [
        replace(tables.importance_table(analysis, of_gates=True), printed_rows=10),
        tables.category_table(analysis),
        Heading("Combinations of causes"),
        sentences.cut_set_summary(analysis),
        replace(
            tables.cut_set_table(analysis, analysis.leading_cut_sets(_CUT_SETS)), printed_rows=10
        ),
        Heading("Routes to the top event"),
        sentences.path_summary(analysis, paths),
        Bullets(list(filter(None, stories))),
        replace(tables.path_table(analysis, paths), printed_rows=0),
    ]
    return Section("Rankings", blocks, _category_slide(analysis))


def _category_slide(analysis: Analysis) -> list[Point]:
    shares = dict(islice(analysis.category_shares.items(), 10))
    if len(shares) < 2 or max(shares.values()) <= 0:
        return []
    leaders = [f"“{shortened(name, 40)}”" for name, rank in ranks(shares).items() if rank == 1]
    finding = f"Causes of the kind{'s' * (len(leaders) > 1)} {listed(leaders, 3)} matter most."
    detail = "Kinds of cause can act together, so their shares may add up to more than 100%."
    return [
        Point("Which kind of cause?", finding, [detail], category_bars(analysis, shares, IN_BRIEF))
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
            {"Draws": subject.draws}, analysis.figure, mark=("Point value", analysis.figure)
        ),
        Heading(spread.FIND_OUT),
        f"{spread.find_out_sentence(analysis, subject.leads)} {spread.FIND_OUT_EXPLAINED}",
        spread.find_out_chart(analysis, subject.leads),
        spread.find_out_table(analysis, subject.leads),
    ]
    if chart := spread.time_chart(analysis):
        blocks += [Heading("Over the mission"), chart]
    return Section("Uncertainty", list(filter(None, blocks)))
