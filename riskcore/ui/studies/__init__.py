"""Studies: the open study's result, the library of studies, and the history."""
