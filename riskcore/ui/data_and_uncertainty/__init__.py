"""Data and uncertainty: probabilities from records, and how uncertain the result is."""
