"""One event's data model, in a sentence, a chart and a table of candidate fits."""

from collections.abc import Sequence

import numpy as np

from riskcore.analysis.data_models import stress
from riskcore.analysis.data_models.fitting import Candidate
from riskcore.analysis.sources.data import distributions
from riskcore.analysis.views import units
from riskcore.analysis.views.sentences import quoted
from riskcore.analysis.views.spread import histogram
from riskcore.content.charts import Axis, Curves, Series
from riskcore.content.tables import Table, columns
from riskcore.content.wording import chance, significant
from riskcore.drawing import palette
from riskcore.study.data_models.records import DataModel
from riskcore.study.model import Event, Study

_DRAWS = 40_000


def described(study: Study, event: Event, model: DataModel) -> tuple[str, Curves] | None:
    """None while the model waits for the panel's estimate."""
    blank = model.but(failures=None, trials=None, years=None)
    prior = study.but(data=[blank if own == model else own for own in study.data])
    found, before = (dict(distributions(own, [event])).get(event.id) for own in (study, prior))
    if found is None or before is None:
        return None
    update = f", against {chance(before.mean())} before the records" if before != found else ""
    mean = found.mean()
    sentence = f"The model gives {quoted(event)} a {units.noun(mean)} of {chance(mean)}{update}."
    if units.is_tested(event, mean):
        sentence += (
            f" With its proof tests, it fails on {chance(units.in_tree(event, mean))} of demands."
        )
    if model.model in ("stress-strength", "covariate"):
        return sentence, _load_chart(study, model)
    named = {"Prior": before, "Posterior": found} if update else {"Distribution": found}
    seed = study.settings.seed
    draws = {name: own.draw(np.random.default_rng(seed), _DRAWS) for name, own in named.items()}
    return sentence, histogram(draws, mean)


def _load_chart(study: Study, model: DataModel) -> Curves:
    levels = np.linspace(0.0005, 0.9995, 200)
    load, strength = (
        [side[1]] * 200 if side[0] == "constant" else stress.distribution(side).ppf(levels).tolist()
        for side in stress.state_at(study, model, 0)[:2]
    )
    series = [
        Series("Load", load, (1 - levels).tolist(), palette.VERMILION),
        Series("Strength", strength, levels.tolist(), palette.BLUE),
    ]
    y = Axis("Load above it; strength below it", "probability")
    return Curves(Axis("Level, in your own unit"), y, series)


def formula(fit: Candidate) -> str:
    terms = (f"{significant(b)}{name and ' × ' + name}" for name, b in fit.coefficients.items())
    return f"{fit.link}: {' + '.join(terms)}"


def candidate_table(found: Sequence[Candidate]) -> Table:
    scores = columns("score", "AIC", "Above the best")
    return Table(
        "Candidates, best first",
        [("Model", "text"), *scores, ("Error on held-out rows", "number")],
        [(formula(fit), fit.aic, fit.aic - found[0].aic, fit.held_out_error) for fit in found],
    )
