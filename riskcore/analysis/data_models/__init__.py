"""Probabilities from records: conjugate priors, ageing, load against strength, and fitting."""
