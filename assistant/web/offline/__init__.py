"""What a phone is given so that a job goes on with no connection."""
