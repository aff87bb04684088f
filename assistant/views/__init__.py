"""What a front end shows of a session, as typed values and words. No widgets, and no files."""
