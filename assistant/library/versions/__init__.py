"""Bringing a changed tree together with whatever else has been published since."""
