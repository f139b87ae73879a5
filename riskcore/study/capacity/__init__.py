"""Facilities and their demand, as a study holds them."""
