"""A small library of fuels. docs/methods/fire.md gives their sources, and what was checked."""

from typing import Any

_BLANK = dict.fromkeys(
    (
        "burning_rate_kg_m2_s",
        "extinction_per_m",
        "boiling_point_k",
        "heat_of_vaporisation_kj_kg",
        "specific_heat_kj_kg_k",
    )
)


def _fuel(heat_mj_kg: float, carbon: int, hydrogen: int, **more: float) -> dict[str, Any]:
    return {
        **_BLANK,
        "heat_of_combustion_mj_kg": heat_mj_kg,
        "carbon_atoms": carbon,
        "hydrogen_atoms": hydrogen,
        **more,
    }


FUELS = {
    "Heptane": _fuel(44.6, 7, 16, burning_rate_kg_m2_s=0.101, extinction_per_m=1.1),
    "Petrol": _fuel(43.7, 8, 18, burning_rate_kg_m2_s=0.055, extinction_per_m=2.1),
    "Benzene": _fuel(40.15, 6, 6, burning_rate_kg_m2_s=0.085),
    "Iso-octane": _fuel(
        44.34,
        8,
        18,
        boiling_point_k=372.4,
        heat_of_vaporisation_kj_kg=269.5,
        specific_heat_kj_kg_k=2.09,
    ),
}
