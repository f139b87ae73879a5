"""Experts: who is on the panel, and how much each counts."""
