"""From a study to its results, with the check of both."""
