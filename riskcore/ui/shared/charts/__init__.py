"""Plotly charts of result objects."""
