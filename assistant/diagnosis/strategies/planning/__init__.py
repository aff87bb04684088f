"""Looking ahead: the least expected time, with tests and shared access."""
