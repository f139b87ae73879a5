"""Words, tables and charts as plain data."""
