"""The screen of a session that is being worked."""
