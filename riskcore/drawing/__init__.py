"""The fault tree as a picture."""
