"""Coded accidents, as a study holds them."""
