"""What a tree says before any check is made: probabilities, cut sets and importance."""
