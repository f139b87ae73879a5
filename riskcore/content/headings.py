"""The words for the study tables' keys and codes, wherever people read them."""

from typing import Literal

CORNERS = {
    3: ("Lowest (a)", "Peak (b)", "Highest (c)"),
    4: ("Lowest (a)", "Peak from (b)", "Peak to (c)", "Highest (d)"),
}
# A key's ending gives its unit. Longer endings come before those that they end with.
_UNITS = {
    "_kg_m2_s": "kg/m²s",
    "_kj_kg_k": "kJ/kg K",
    "_kj_kg": "kJ/kg",
    "_mj_kg": "MJ/kg",
    "_kw_m2": "kW/m²",
    "_kg_s": "kg/s",
    "_kw": "kW",
    "_kg_m3": "kg/m³",
    "_m2_s": "m²/s",
    "_m_s": "m/s",
    "_per_m": "1/m",
    "_hours": "hours",
    "_deg": "degrees",
    "_m3": "m³",
    "_m": "m",
    "_k": "K",
}
_HEADINGS = {
    "top": "Top event",
    "expression": "Formula",
    "method": "Solution",
    "mission_years": "Mission time (years)",
    "tolerable": "Tolerable limit",
    "acceptable": "Acceptable limit",
    "limits_unit": "Limits' unit",
    "seed": "Random seed",
    "accidents": "Accidents studied",
    "demand_cv": "Demand's coefficient of variation",
    "capacity_cv": "Capacity's coefficient of variation",
    "sd": "Standard deviation",
    "scale_sd": "Scale's standard deviation",
    "shape_sd": "Shape's standard deviation",
    "load_a": "Load's first number",
    "load_b": "Load's second number",
    "strength_a": "Strength's first number",
    "strength_b": "Strength's second number",
    "frequency": "Frequency (a year)",
    "panel_correlation": "Panel's correlation (assumed)",
    "on_demand": "Fails on demand",
    "beta": "Common share β",
    "of": "Overload of",
    "opened_at": "Opened",
    "closed_at": "Closed",
    "is_follow_up": "Follow-up",
    "at": "Time",
    "via": "Given by",
    "names_scores": "Experts are named beside their scores",
    "truth": "Known answer",
}
METHOD_NAMES: dict[Literal["exact", "rare-event", "mcub"], str] = {
    "exact": "Exact",
    "rare-event": "Rare-event approximation",
    "mcub": "Min-cut upper bound",
}
AGGREGATION_NAMES = {
    "linear-pool": "Linear pool",
    "similarity": "Similarity",
    "weighted-similarity": "Weighted similarity",
}
DEFUZZIFICATION_NAMES = {
    "centroid": "Centre of area",
    "max-min": "Max-min",
    "corner-mean": "Mean of the corners",
}
CURVE_NAMES = {"onisawa": "Onisawa's curve (uncalibrated)", "stated": "Stated meanings"}
KIND_NAMES = {"occurs": "Occurs", "on-demand": "Fails on demand", "": "Chance over the period"}
WEIGHTING_NAMES = {
    "equal": "Equal",
    "direct": "Typed directly",
    "criteria": "By scores on criteria",
    "performance": "By performance on known questions",
}


def table_name(name: str) -> str:
    return "known questions" if name == "items" else name.replace("_", " ")


def heading(key: str) -> str:
    """“Wind (m/s)” for wind_m_s."""
    if key in _HEADINGS:
        return _HEADINGS[key]
    ending = next((ending for ending in _UNITS if key.endswith(ending)), "")
    words = key.removesuffix(ending).replace("_", " ").capitalize()
    return f"{words} ({_UNITS[ending]})" if ending else words
