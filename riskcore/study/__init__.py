"""The typed study model, its validation and its edits."""
