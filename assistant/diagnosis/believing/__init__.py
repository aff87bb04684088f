"""What follows if every finding is believed: the live cut sets, and the cause."""
