"""The pool fire, as a study holds it."""
