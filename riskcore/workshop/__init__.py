"""Rounds of rating: what is asked, what comes of it, and how far the panel agrees."""
