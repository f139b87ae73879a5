"""The fault-tree solver: probability, cut sets, importance and critical paths."""
