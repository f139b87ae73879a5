"""Capacity reliability, in sentences, tables and pictures."""
