"""The one place that reads the date and time."""

from datetime import datetime


def now() -> datetime:
    """In the machine's present time zone."""
    return datetime.now().astimezone()
