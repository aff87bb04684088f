"""Entries on their way between logbooks."""
