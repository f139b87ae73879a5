"""HFACS, the Human Factors Analysis and Classification System, as two starting points."""

from riskcore.study.human_factors.records import Subcategory

_STANDARD = {
    "Organisational influences": (
        "Resource management",
        "Organisational climate",
        "Organisational process",
    ),
    "Unsafe supervision": (
        "Inadequate supervision",
        "Planned inappropriate operations",
        "Failure to correct a known problem",
        "Supervisory violations",
    ),
    "Preconditions for unsafe acts": (
        "Physical environment",
        "Technological environment",
        "Adverse mental states",
        "Adverse physiological states",
        "Physical or mental limitations",
        "Crew resource management",
        "Personal readiness",
    ),
    "Unsafe acts": (
        "Skill-based errors",
        "Decision errors",
        "Perceptual errors",
        "Routine violations",
        "Exceptional violations",
    ),
}
_MARITIME = _STANDARD | {
    "Unsafe acts": ("Errors", "Violations"),
    "Operational conditions": ("Internal conditions", "External conditions"),
}
STANDARD, MARITIME = (
    tuple(
        Subcategory(level=level, subcategory=name)
        for level, names in levels.items()
        for name in names
    )
    for levels in (_STANDARD, _MARITIME)
)
