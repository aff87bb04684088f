"""The controller: what every front end calls to act on a session."""
