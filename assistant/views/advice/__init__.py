"""The advice in words: the step in hand and why, the ranking, the doubts and the verdict."""
