"""Results as sentences, tables and charts, for pages and reports alike."""
