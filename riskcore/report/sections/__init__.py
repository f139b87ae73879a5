"""The report's sections. Each is a function from the subject to a Section, or to None."""
