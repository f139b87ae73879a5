"""Tables as people keep them, in CSV and Excel: cells in, records out, and nothing unread."""
