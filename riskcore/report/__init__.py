"""Putting results together: the briefing, the reports, and what the command line prints."""
