"""Ratings: what each expert says of each event, and what the words mean."""
