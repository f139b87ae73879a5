"""Capacity: how likely a staged system is to be overloaded, and what would help."""
