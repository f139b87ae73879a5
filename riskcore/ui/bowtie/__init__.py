"""Bow-tie: from the top event on to its outcomes."""
