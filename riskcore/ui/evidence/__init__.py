"""Evidence: what becomes likely once something has been seen, or ruled out."""
