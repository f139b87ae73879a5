"""Briefing: five answers for a manager, on one screen."""
