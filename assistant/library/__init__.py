"""The trees that a team has: finding them by name or by a complaint, and their versions."""
