"""Results in words and tables, shared by pages and the command line."""
