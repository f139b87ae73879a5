"""The advice on measures, in sentences. Pages and reports show the same."""

from collections.abc import Sequence

import numpy as np

from riskcore.analysis.result import Analysis
from riskcore.analysis.sensitivity.advice import MUCH_BETTER, SLIGHT, Advice, Choice, LeftOut, Reach
from riskcore.analysis.verdict import ON_LIMIT, undercount
from riskcore.analysis.views import units
from riskcore.analysis.views.measures import due_text
from riskcore.analysis.views.sentences import span
from riskcore.analysis.views.verdicts import beside_limits, in_terms_of, limit_words, still_above
from riskcore.analysis.views.what_if import movement
from riskcore.content.tables import Cell, Kind
from riskcore.content.wording import counted, listed, money, share, shortened
from riskcore.study.model import Measure

NOT_SET, MOST_NAMED, OTHER_CHOICES = "Not set", 3, "Other choices"
_MOST_IN_A_SENTENCE, _MOST_IN_A_SET, _LONGEST_NAMES = 2, 10, 70


def _money(advice: Advice, amount: float) -> str:
    return money(amount, advice.settings.currency)


def _rounded(amount: float | None, digits: int = 3) -> float | None:
    return None if amount is None else float(f"{amount:z.{digits}g}")


def per_time(advice: Advice) -> str:
    loss = advice.options.loss
    return " a year" if loss and loss.is_yearly else span(advice.options.analysis)


def loss_text(advice: Advice, amount: float | None) -> str:
    currency = advice.options.loss.currency if advice.options.loss else ""
    return f"{money(_rounded(amount, 2) or 0, currency)}{per_time(advice)}"


def loss_column(advice: Advice) -> list[tuple[str, Kind]]:
    loss = advice.options.loss
    return (
        [(f"Loss avoided ({loss.currency}{per_time(advice)})", "typed")] if loss and loss.of else []
    )


def loss_cell(advice: Advice, amount: float | None) -> list[Cell]:
    """What is a billionth of the whole loss is only rounding."""
    if amount is None:
        return []
    if amount < 0 and not (advice.options.loss and advice.options.loss.is_whole):
        return [None]  # it may turn a death into a loss of goods, which is no rise in the loss
    return [_rounded(amount) if abs(amount) > 1e-9 * (advice.options.loss_now or 0) else 0.0]


def risk_name(advice: Advice) -> str:
    return "expected loss" if advice.options.is_by_loss else "risk"


def _is_about_loss(advice: Advice) -> bool:
    """Whether the gain is not the top event's, as where a measure mitigates."""
    own = units.difference(advice.options.analysis.figure, advice.choice.figure) or 0
    return advice.options.is_by_loss and abs(sum(a.gain for a in advice.actions) + own) > 1e-9


def gain_of(advice: Advice, choice: Choice) -> float:
    """Worked out just as the finding does, so that the two round alike."""
    if _is_about_loss(advice):
        return (choice.loss_avoided or 0) / (advice.options.loss_now or 1)
    return 1 - choice.figure / (advice.options.analysis.figure or 1)


def gain_heading(advice: Advice) -> str:
    return f"Gain (% off today's {'expected loss' if _is_about_loss(advice) else 'risk'})"


def _loss_falls(advice: Advice) -> str:
    avoided = advice.choice.loss_avoided or 0
    part = share(avoided / (advice.options.loss_now or 1))
    return f"expected loss falls by {loss_text(advice, avoided)} ({part})"


def _named(measure: Measure) -> str:
    return f"“{shortened(measure.name, 100)}”"


def _is_lone(advice: Advice) -> bool:
    """With one measure, there are no sets to speak of."""
    return len(advice.options.analysis.study.measures) == 1


def withheld(analysis: Analysis) -> str:
    """Why no measure can be advised. Blank if one can."""
    why = undercount(analysis)
    return why and f"Mend the tree before choosing measures. The result is too low: {why}."


def finding(advice: Advice) -> str:
    choice, budget, today = advice.choice, advice.settings.budget, advice.options.analysis.figure
    if not choice.measures:
        within = "" if budget is None else f" within {_money(advice, budget)}"
        what = "expected loss" if advice.options.is_by_loss else "top event"
        return f"No measure{within} lowers the {what} by {share(SLIGHT, 0)} or more."
    if advice.aim:
        named = [_named(action.measure) for action in advice.actions]
        fits = len(named) <= _MOST_IN_A_SENTENCE and len("".join(named)) <= _LONGEST_NAMES
        way = f"is {listed(named)}" if fits else f"takes {counted(len(named), 'measure')}"
        which = "way" if advice.options.frontier.is_proven else "way found"
        return (
            f"The cheapest {which} to the {advice.aim.band} limit {way}: for "
            f"{_money(advice, choice.cost)}, the risk {movement(today, choice.figure)}."
        )
    moved = (
        _loss_falls(advice) if _is_about_loss(advice) else f"risk {movement(today, choice.figure)}"
    )
    return f"For {_money(advice, choice.cost)}, the {moved}."


def details(advice: Advice) -> list[str]:
    """What else the advised set achieves, and how to read its table."""
    choice, found = advice.choice, []
    if not choice.measures:
        return []
    if _is_about_loss(advice) and not advice.aim:
        found.append(f"The top event {movement(advice.options.analysis.figure, choice.figure)}.")
    elif choice.loss_avoided is not None:
        found.append(
            f"The {_loss_falls(advice)}." if choice.loss_avoided > 0 else "It avoids no loss."
        )
    if len(choice.measures) > 1:
        alone = [own for own in advice.options.alone if own.measures[0] in choice.measures]
        if abs(sum(gain_of(advice, own) for own in alone) - gain_of(advice, choice)) > SLIGHT / 2:
            found.append("These measures affect each other, so the table shares out their gain.")
    unset = [what for what, texts in assignments(advice).items() if not any(texts)]
    if unset:
        found.append(f"No {' or '.join(unset)} have been set.")
    if advice.settings.budget is None and not (advice.aim or _is_lone(advice)):
        found.append("No budget was set, so gain was not weighed against cost.")
    return found


def assignments(advice: Advice) -> dict[str, list[str]]:
    measures = [action.measure for action in advice.actions]
    return {"owners": [m.owner for m in measures], "dates": list(map(due_text, measures))}


def caveats(advice: Advice) -> str:
    measures, loss = advice.options.analysis.study.measures, advice.options.loss
    notes = dict.fromkeys(shortened(m.note, 80).rstrip(".") for m in measures if m.note)
    parts = [f"Note on the measures: {listed(notes, 3)}."] if notes else []
    if any(not measure.cost for measure in advice.choice.measures):
        parts.append("A cost of 0 is taken as free.")
    parts += loss.notes if loss else []
    if not advice.options.is_proven:
        parts.append("With so many measures this comes from a search, and is not proven best.")
    return " ".join(parts)


def remarks(advice: Advice) -> list[str]:
    """For a list: the limits, what a little more would buy, and what was left out."""
    found = [_reach(advice, reach) for reach in advice.reaches]
    named = [reach.cheapest for reach in advice.reaches]
    if named == [None, None]:
        del found[1]  # it goes without saying
    if advice.stretch:
        choice, gain = advice.stretch
        over = f"{_money(advice, choice.cost - advice.choice.cost)} more"
        if budget := advice.settings.budget:
            over = f"{share(choice.cost / budget - 1).replace('.0%', '%')} over the budget"
        cut = f"would take a further {share(gain)} off the {risk_name(advice)} that is left"
        if choice in named:
            found[named.index(choice)] += f" It is {over}, and {cut}."
        else:
            lead = f"{_money(advice, choice.cost)}, {over}, {cut}."
            lead = lead if budget else f"Just {over} {cut}."
            found.append(f"{lead} {_difference(advice, choice)}")
    named += [advice.stretch[0]] if advice.stretch else []
    if (other := further(advice)) and other not in named:
        found.append(_going_further(advice, other))
    if other := advice.without_limits:
        found.append(
            f"The limit comes first. Without it, {_money(advice, other.cost)} would avoid "
            f"{loss_text(advice, other.loss_avoided)}. {_difference(advice, other)}"
        )
    if needed := [_named(action.measure) for action in advice.actions if action.is_for_limit]:
        found.append(f"Gaining little, but needed to reach the limit: {_few(needed)}.")
    leads = {
        "slight": f"Left out, as making almost no {'further ' * bool(advice.actions)}difference",
        "worse": f"Left out, as raising the {risk_name(advice)}",
    }
    for reason, lead in leads.items():
        if own := [left.measure for left in advice.left_out if left.reason == reason]:
            costed = [f"{_named(m)} ({_money(advice, m.cost)})" for m in own]
            found.append(f"{lead}: {_few(costed)}.")
    unvalued = [left for left in advice.left_out if left.reason == "unvalued"]
    for left in unvalued[:MOST_NAMED]:
        costed_name = f"{_named(left.measure)} ({_money(advice, left.measure.cost)})"
        found.append(f"To judge separately: {costed_name}. {spared(left)}.")
    if (more := len(unvalued) - MOST_NAMED) > 0:
        found.append(f"To judge separately: {counted(more, 'more measure')} on the outcomes.")
    return found


def further(advice: Advice) -> Choice | None:
    """The cheapest set that does nearly all that can be done, if that is much more than the advice
    does. The very best may cost many times as much for its last few per cent."""
    if (best := advice.fullest) is None:
        return None
    options = advice.options
    own, least = advice.choice.figure, best.figure
    if options.is_by_loss:
        both = advice.choice, best
        own, least = ((options.loss_now or 0) - (c.loss_avoided or 0) for c in both)
    most = min(least / (1 - MUCH_BETTER), own * (1 - MUCH_BETTER))
    limit = min(r.limit for r in advice.reaches if best.figure <= r.limit * ON_LIMIT)
    is_near = (options.risks <= most * ON_LIMIT) & (options.figures <= limit * ON_LIMIT)
    if not len(near := np.flatnonzero(is_near)):
        return None
    order = np.lexsort((options.risks[near], options.costs[near]))
    return options.choices(options.sets[near[order[:1]]])[0]


def _going_further(advice: Advice, other: Choice) -> str:
    effects = []
    if other.figure < advice.choice.figure:
        effects.append(f"bring the risk down to {_beside_limits(advice, other.figure)}")
    if advice.options.is_by_loss:
        effects.append(f"raise the loss avoided to {loss_text(advice, other.loss_avoided)}")
    extra, whole = _money(advice, other.cost - advice.choice.cost), _money(advice, other.cost)
    return (
        f"Going further, {extra} more ({whole} in all) would {listed(effects)}. "
        f"{_difference(advice, other)}"
    )


def spared(left: LeftOut) -> str:
    if left.spares is None:
        return "It acts after the top event"
    return f"It makes “{shortened(left.spares[0], 100)}” {share(left.spares[1])} less likely"


def _few(names: Sequence[str], most: int = _MOST_IN_A_SENTENCE) -> str:
    most += len(names) == most + 1  # “and 1 more” might as well be its name
    more = len(names) - most
    return "; ".join([*names[:most], *[f"and {more} more"] * (more > 0)])


def _difference(advice: Advice, other: Choice) -> str:
    """How to get from the advised set to another."""
    own = advice.choice.measures
    more = [_named(m) for m in other.measures if m not in own]
    fewer = [_named(m) for m in own if m not in other.measures]
    is_part = not more and len(other.measures) <= _MOST_IN_A_SET  # to be named by what it keeps
    if is_part or len(fewer) >= len(other.measures) or not own:
        lead = "In place of the advised set, that takes" if more and fewer else "That set is"
        changes = {"That takes" if _is_lone(advice) else lead: [_named(m) for m in other.measures]}
    else:
        changes = {"For that, add to the advised set": more, "And drop": fewer}
    parts = [f"{verb}: {_few(names, _MOST_IN_A_SET)}." for verb, names in changes.items() if names]
    if any(len(names) > _MOST_IN_A_SET for names in changes.values()):
        parts.append(f"The report's table “{OTHER_CHOICES}” has them all.")
    return " ".join(parts)


def _beside_limits(advice: Advice, figure: float) -> str:
    return beside_limits(advice.options.analysis, figure, [own.limit for own in advice.reaches])


def _reach(advice: Advice, reach: Reach) -> str:
    options, choice, cheapest = advice.options, advice.choice, reach.cheapest
    limit = f"{reach.band} limit of {limit_words(options.analysis, reach.limit)}"
    if cheapest is None:
        lowest = _beside_limits(advice, options.frontier.packages[-1].figure)
        if _is_lone(advice):
            return f"The one measure does not reach the {limit}. The lowest it reaches is {lowest}."
        which = "of these measures" if options.frontier.is_proven else "that was found"
        return f"No set {which} reaches the {limit}. The lowest they reach is {lowest}."
    cost, other = _money(advice, cheapest.cost), _difference(advice, cheapest)
    if not choice.measures:
        return f"Reaching the {limit} costs at least {cost}. {other}"
    if choice.figure > reach.limit * ON_LIMIT:
        return f"This does not reach the {limit}. The cheapest set that does costs {cost}. {other}"
    words = in_terms_of(options.analysis, choice.figure, [own.limit for own in advice.reaches])
    at = f", at about {words}" * (bool(words) and reach == advice.reaches[0])
    doubt = f" {still_above(options.draws(choice), reach.band, reach.limit)}".rstrip()
    if cheapest.measures == choice.measures:
        which = "measure" if _is_lone(advice) else "is the cheapest set that"
        return f"This {which} reaches the {limit}{at}.{doubt}"
    cheaper = f"The cheapest set that reaches it costs {cost}. {other}"
    return f"This reaches the {limit}{at}.{doubt} {cheaper}"
