"""Aggregation steps: how one event's ratings become its probability."""
