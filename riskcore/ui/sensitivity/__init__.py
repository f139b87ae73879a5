"""Sensitivity: how much the answer depends on the panel and on the method."""
