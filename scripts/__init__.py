"""Tools for those who work on nextcheck. None of this is in the wheel."""
