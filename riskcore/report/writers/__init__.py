"""One module for each report format, each with `write(report) -> bytes`."""
