"""Giving an event a data model, in plain words."""

from collections.abc import Callable
from typing import Any

import numpy as np
import streamlit as st

from riskcore.analysis import sources
from riskcore.analysis.data_models import fitting, stress
from riskcore.analysis.sources.data import distributions
from riskcore.analysis.views import spread
from riskcore.analysis.views.sentences import quoted
from riskcore.content.charts import Axis, Curves, Series
from riskcore.content.tables import Table
from riskcore.content.wording import chance, significant
from riskcore.drawing import palette
from riskcore.sheets import columns
from riskcore.sheets.cells import is_number
from riskcore.sheets.ledger import Ledger
from riskcore.study import edits
from riskcore.study.data_models.records import SHAPES, DataModel
from riskcore.study.errors import StudyError
from riskcore.study.model import Event, Study
from riskcore.study.numbers import number_text
from riskcore.ui.shared import study_tables, widgets
from riskcore.ui.shared.charts.content import show_visual
from riskcore.ui.shared.tab import current
from riskcore.ui.shared.tables import show_table

# Each model's name, and its starting values.
_MODELS: dict[str, tuple[str, dict[str, Any]]] = {
    "": ("No data model", {}),
    "poisson": ("Failures over time (Poisson)", {"mean": 0.01, "sd": 0.01}),
    "binomial": ("Failures on demand (binomial)", {"mean": 0.01, "sample_size": 10}),
    "weibull": ("Wear-out with age (Weibull)", {"scale": 20, "shape": 2, "age": 10}),
    "stress-strength": (
        "Load against strength",
        {"load": "normal", "load_a": 10, "load_b": 2, "strength_a": 15},
    ),
    "samples": ("Samples from another program", {"samples": (0.01,)}),
}
_QUESTIONS = {
    "poisson": {
        "mean": "Failures a year, as you expect",
        "sd": "Give or take (sd)",
        "failures": "Failures on record",
        "years": "In how many years",
    },
    "binomial": {
        "mean": "Chance on one demand (blank: the panel's)",
        "sample_size": "Worth how many trials",
        "failures": "Failures on record",
        "trials": "In how many trials",
    },
    "weibull": {
        "scale": "Typical life, years (scale)",
        "scale_sd": "Give or take, years",
        "shape": "Shape (above 1 wears out)",
        "shape_sd": "Give or take",
        "age": "Age now, years",
    },
}
_DRAWS = 40_000


def _with_model(study: Study, event: str, model: DataModel | None) -> Study:
    keeps_terms = model is not None and model.model in ("stress-strength", "covariate")
    data = {found.event: found for found in study.data} | {event: model}
    terms = [term for term in study.covariates if term.event != event or keeps_terms]
    return study.but(data=list(filter(None, data.values())), covariates=terms)


def model_form(event: Event) -> None:
    study = current().study
    model = next((model for model in study.data if model.event == event.id), None)
    kind = model.model.replace("covariate", "stress-strength") if model else ""

    def choose(study: Study, kind: str) -> Study:
        values = _MODELS[kind][1] | (
            {"mean": None} if kind == "binomial" and event.id in study.ratings else {}
        )
        new = (
            DataModel.model_validate({"event": event.id, "model": kind, **values}) if kind else None
        )
        study = edits.change_event(study, event.id, probability=None) if new else study
        return _with_model(study, event.id, new)

    left, right = st.columns([2, 3])
    with left:
        widgets.saved_input(
            st.selectbox,
            "Model",
            f"model-{event.id}",
            kind,
            choose,
            f"Changed the data model of {event.label}",
            options=list(_MODELS),
            format_func=lambda key: _MODELS[key][0],
            help="It starts with placeholder numbers: replace them with yours.",
        )
        if model and kind == "samples":
            _samples(model)
        elif model:
            _numbers(model, kind)
    with right:
        if model:
            _picture(study, event, model)
    if model and kind == "stress-strength":
        _covariates(event)


def _numbers(model: DataModel, kind: str) -> None:
    tab = current()
    questions = dict(_QUESTIONS.get(kind, {}))
    for side in ("load", "strength") if kind == "stress-strength" else ():

        def reshape(study: Study, shape: str, side: str = side) -> Study:
            changes = {
                side: shape,
                f"{side}_b": None if shape == "constant" else getattr(model, f"{side}_b") or 1,
            }
            return _with_model(study, model.event, model.but(**changes))

        shape = getattr(model, side)
        widgets.saved_input(
            st.selectbox,
            f"The {side} is",
            f"{side}-{model.event}",
            shape,
            reshape,
            f"Changed the {side} of {model.event}",
            options=list(SHAPES),
            help="A lognormal strength is a fragility curve.",
        )
        questions |= {
            f"{side}_{end}": f"{side.capitalize()}: {name}"
            for end, name in zip("ab", SHAPES[shape], strict=True)
            if name
        }
    questions |= {"rate": "Shocks a year (blank: one demand)"} if kind == "stress-strength" else {}
    keys = {name: tab.key(f"{name}-{model.event}-{hash(model)}") for name in questions}

    def save() -> None:
        values = {name: widgets.typed_number(st.session_state[key]) for name, key in keys.items()}
        tab.commit(
            _with_model(tab.study, model.event, model.but(**values)),
            f"Edited the data model of {model.event}",
        )

    # One form, because the numbers only make sense together: failures come with their trials.
    with st.form("data-model", border=False):
        with widgets.row():
            for name, label in questions.items():
                st.text_input(label, number_text(getattr(model, name)), key=keys[name], width=195)
        st.form_submit_button("Save the numbers", on_click=tab.act, args=(save,), type="primary")


def _uploaded(label: str, key: str, use: Callable[[Any], None]) -> None:
    if file := st.file_uploader(label, ["csv", "tsv", "txt", "xlsx"], key=current().key(key)):
        try:
            sheet = columns.read_sheet(file.getvalue(), file.name, findings := Ledger())
            if said := [*map(str, findings.cautions), *findings.notes]:
                st.warning(widgets.bullets(said))
            use(sheet)
        except StudyError as error:
            widgets.show_problems(error.problems)


def _samples(model: DataModel) -> None:
    def use(sheet: Any) -> None:
        values = columns.numbers(sheet, st.selectbox("Column", sheet.columns))
        widgets.edit_button(
            f"Use these {len(values):,} samples",
            lambda s: _with_model(s, model.event, model.but(samples=values)),
            f"Uploaded samples for {model.event}",
            type="primary",
        )

    st.caption(f"It holds {len(model.samples):,} now.")
    _uploaded("A column of probabilities", f"samples-{model.event}", use)


def _picture(study: Study, event: Event, model: DataModel) -> None:
    found = dict(distributions(study, [event])).get(event.id)
    if found is None:
        st.info("The records update the panel's estimate, so the event must be rated first.")
        return
    before = dict(
        distributions(
            _with_model(study, event.id, model.but(failures=None, trials=None, years=None)), [event]
        )
    )[event.id]
    update = f", against {chance(before.mean())} before the records" if before != found else ""
    widgets.answer(
        f"The model gives {quoted(event)} a probability of {chance(found.mean())}{update}."
    )
    if event.id in (sourced := sources.resolve(study)) and sourced[event.id].source != sources.DATA:
        st.warning(
            f"The tree does not use it: the event's {sourced[event.id].source.lower()} probability "
            "comes first."
        )
    if model.model in ("stress-strength", "covariate"):
        series = []
        for name, side, colour in zip(
            ("Load", "Strength"),
            stress.state_at(study, model, 0)[:2],
            (palette.VERMILION, palette.BLUE),
            strict=True,
        ):
            levels = np.linspace(0.0005, 0.9995, 200)
            x = (
                np.full(200, side[1])
                if side[0] == "constant"
                else stress.distribution(side).ppf(levels)
            )
            series.append(
                Series(
                    name, x.tolist(), (1 - levels if name == "Load" else levels).tolist(), colour
                )
            )
        show_visual(
            Curves(
                Axis("Level, in your own unit"),
                Axis("Load above it; strength below it", "probability"),
                series,
            ),
            "Load against strength",
            300,
        )
    else:
        named = (
            {"Prior": before, "Posterior": found} if before != found else {"Distribution": found}
        )
        draws = {
            name: own.draw(np.random.default_rng(study.settings.seed), _DRAWS)
            for name, own in named.items()
        }
        show_visual(spread.histogram(draws), "The prior and the posterior", 300)


def _covariates(event: Event) -> None:
    def use(sheet: Any) -> None:
        with widgets.row():
            target: Any = st.selectbox(
                "What was observed",
                ["load", "strength", "rate"],
                format_func=lambda t: "a count of shocks" if t == "rate" else f"the {t}",
                width=190,
            )
            observed = st.selectbox(
                "In the column", sheet.columns, len(sheet.columns) - 1, width=170
            )
            others = [
                c for c in sheet.columns if c != observed and is_number(sheet.rows[0].text(c))
            ]
            span = (
                st.selectbox("Years each row covers", others, None, placeholder="One", width=170)
                if target == "rate"
                else None
            )
            others = [column for column in others if column != span]
            names = st.multiselect("May depend on", others, others[: fitting.MOST_COVARIATES])
        values = {
            name: np.array(columns.numbers(sheet, name))
            for name in filter(None, [observed, span, *names])
        }
        found = fitting.candidates(
            target,
            values[observed],
            {n: values[n] for n in names},
            current().study.settings.seed,
            values.get(span or ""),
        )
        texts = [
            f"{c.link}: "
            + " + ".join(f"{significant(b)}{n and ' × ' + n}" for n, b in c.coefficients.items())
            for c in found
        ]
        rows = [
            (text, c.aic, c.aic - found[0].aic, c.held_out_error)
            for text, c in zip(texts, found, strict=True)
        ]
        show_table(
            Table(
                "Candidates, best first",
                [
                    ("Model", "text"),
                    ("AIC", "score"),
                    ("Above the best", "score"),
                    ("Error on held-out rows", "number"),
                ],
                rows,
            ),
            6,
        )
        chosen = found[st.selectbox("Candidate", range(len(found)), format_func=texts.__getitem__)]
        typical = {name: float(f"{values[name].mean():.4g}") for name in names}
        widgets.edit_button(
            "Use this candidate",
            lambda s: fitting.with_fit(s, event.id, target, chosen, typical),
            f"Fitted the {target} of {event.label}",
            type="primary",
        )

    st.subheader("Dependence on operating values", anchor=False)
    st.caption(
        "A sum of terms can replace the load's or the strength's first number, or the rate of "
        "shocks. Fit it to observations, or type it."
    )
    _uploaded("Observations, one in each row", f"observations-{event.id}", use)
    study_tables.table("operating", {"name": "Operating value", "year": "From year"}, 3)
    study_tables.table(
        "covariates", {"name": ("Operating value", "Blank for the constant term.")}, 4
    )
