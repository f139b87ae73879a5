"""What data models must satisfy, and how they follow their events."""

from collections.abc import Iterator, Mapping

from riskcore.study.data_models.records import SHAPES, DataModel
from riskcore.study.errors import Faults, repeated, suggest
from riskcore.study.ids import kept, unknown_event
from riskcore.study.model import Study

_NEEDS = {"poisson": ("mean", "sd"), "binomial": ("sample_size",), "weibull": ("scale", "shape")}
_NOT_NEGATIVE = (
    "mean",
    "sd",
    "sample_size",
    "failures",
    "trials",
    "years",
    "scale_sd",
    "shape_sd",
    "age",
    "rate",
)


def _data(study: Study) -> Faults:
    for event in repeated(model.event for model in study.data):
        yield event, f"{event} has two data models.", "Keep one."
    for model in study.data:
        faults = [*unknown_event(study, model.event, "basic event"), *_parameters(study, model)]
        yield from (
            (model.event, f"In the data model of {model.event}: {m}", mend) for m, mend in faults
        )


def _parameters(study: Study, model: DataModel) -> Iterator[tuple[str, str]]:
    for name in _NOT_NEGATIVE:
        if (getattr(model, name) or 0) < 0:
            yield f"{name} is {getattr(model, name):g}.", "Use 0 or more."
    for name in _NEEDS.get(model.model, ()):
        if (value := getattr(model, name)) is None or (
            value <= 0 and name not in _NOT_NEGATIVE[1:3]
        ):
            yield (
                f"{name} is {'missing' if value is None else f'{value:g}'}.",
                "Give a number above 0.",
            )
    failures = model.failures or 0
    if model.model == "binomial" and failures > (model.trials or 0):
        yield (
            f"there are {failures:g} failures in {model.trials or 0:g} trials.",
            "Failures cannot exceed trials.",
        )
    if model.model == "binomial" and (model.mean or 0) > 1:
        yield f"the mean is {model.mean:g}.", "Use a probability, from 0 to 1."
    if model.model == "poisson" and failures and not (model.years and model.sd):
        yield "failures cannot update it.", "Give the years observed, and an sd above 0."
    if model.model == "samples" and not (
        model.samples and 0 <= min(model.samples) <= max(model.samples) <= 1
    ):
        yield "the samples are missing or are not probabilities.", "Give numbers from 0 to 1."
    driven = {term.target for term in study.covariates if term.event == model.event}
    for side in ("load", "strength") if model.model in ("stress-strength", "covariate") else ():
        shape, first, second = (getattr(model, side + end) for end in ("", "_a", "_b"))
        if side not in driven and (
            first is None or (shape in ("lognormal", "weibull") and first <= 0)
        ):
            yield f"the {side}'s {SHAPES[shape][0]} is missing or too low.", f"Give {side}_a."
        if shape != "constant" and (second or 0) <= 0:
            yield f"the {side}'s {SHAPES[shape][1]} is missing.", f"Give {side}_b above 0."


def _covariates(study: Study) -> Faults:
    stressed = {
        model.event for model in study.data if model.model in ("stress-strength", "covariate")
    }
    starts = {value.name for value in study.operating if value.year == 0}
    links: dict[tuple[str, str], str] = {}
    for term in study.covariates:
        if term.event not in stressed:
            yield (
                term.event,
                f"{term.event} has covariates but no stress-strength model.",
                "Give it one.",
            )
        if term.name and term.name not in starts:
            yield (
                term.event,
                f"“{term.name}” has no operating value at year 0.",
                suggest(term.name, starts, "Add one."),
            )
        if links.setdefault((term.event, term.target), term.link) != term.link:
            yield (
                term.event,
                f"The {term.target} of {term.event} is both linear and log-linear.",
                "Choose one.",
            )
    for twice in repeated(
        f"{term.name or 'constant'} in the {term.target} of {term.event}"
        for term in study.covariates
    ):
        yield "", f"There are two terms for {twice}.", "Keep one."


def _operating(study: Study) -> Faults:
    for twice in repeated(f"{value.name} at year {value.year:g}" for value in study.operating):
        yield "", f"There are two values of {twice}.", "Keep one."
    yield from (
        (v.name, f"{v.name} starts at year {v.year:g}.", "Use 0 or more.")
        for v in study.operating
        if v.year < 0
    )


def follow_events(study: Study, ids: Mapping[str, str], basic: Mapping[str, str]) -> Study:
    return study.but(
        data=kept(study.data, "event", basic), covariates=kept(study.covariates, "event", basic)
    )


RULES = [("data", _data), ("covariates", _covariates), ("operating", _operating)]
