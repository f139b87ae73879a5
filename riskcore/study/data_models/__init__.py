"""Failure records and models of basic events, as a study holds them."""
