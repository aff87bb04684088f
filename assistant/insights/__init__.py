"""What many sessions say together: the overview and learning; and simulated sessions."""
