"""Fire: from a spill to heat flux, harm and risk."""
