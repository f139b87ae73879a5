"""Formulas for probabilities, in Open-PSA's vocabulary."""
