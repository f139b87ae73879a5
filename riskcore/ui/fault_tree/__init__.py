"""Fault tree: the drawing, edited by clicking, and the same events as a table."""
