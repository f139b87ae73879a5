"""Noisy gates, probability tables and common causes, as a study holds them."""
