"""Widgets and figures that pages share. Only this package imports Streamlit."""
