"""Importance: how likely the top event is, and what makes it so."""
